local function is_prime(n)
  if n < 2 then return 0 end
  if n % 2 == 0 then return n == 2 and 1 or 0 end
  local d = 3
  while d*d <= n do
    if n % d == 0 then return 0 end
    d = d + 2
  end
  return 1
end
local count = 0
for n = 1, 2000000 do count = count + is_prime(n) end
print(count)
