local function gcd(a, b)
  while b ~= 0 do a, b = b, a % b end
  return a
end
local function is_prime(n)
  local d = 2
  while d*d <= n do
    if n % d == 0 then return 0 end
    d = d + 1
  end
  return 1
end
local seed, total = 1, 0
for i = 1, 500000 do
  seed = seed * 16807 % 2147483647
  total = total + gcd(seed, i) + is_prime(i)
end
print(total)
