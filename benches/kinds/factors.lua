local function least(n)
  if n % 2 == 0 then return 2 end
  for d = 3, math.sqrt(n), 2 do
    if n % d == 0 then return d end
  end
  return n
end
local total = 0
for k = 2, 1499999 do total = total + least(k) end
print(string.format("%.17g", total))
