-- How many lengths of wire up to 5 million bend into exactly one whole-sided right triangle.
local function gcd(a, b)
  while b ~= 0 do a, b = b, a % b end
  return a
end
local limit, ways, single = 5000000, {}, 0
for p = 1, limit do ways[p] = 0 end
local m = 2
while 2 * m * (m + 1) <= limit do
  for n = 1 + m % 2, m - 1, 2 do
    if gcd(m, n) == 1 then
      local base = 2 * m * (m + n)
      for p = base, limit, base do ways[p] = ways[p] + 1 end
    end
  end
  m = m + 1
end
for p = 1, limit do
  if ways[p] == 1 then single = single + 1 end
end
print(string.format("%.8g", single))
