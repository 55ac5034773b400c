-- Average one-sided p-value of Fisher's exact test over 150,000 small two-by-two tables.
local seed = 12345
local function uniform()
  seed = seed * 16807 % 2147483647
  return seed / 2147483647
end
local function cell() return 1 + math.floor(12 * uniform()) end
local function binom(n, k)
  local r = 1
  for i = 1, math.min(k, n - k) do r = r * (n - i + 1) / i end
  return r
end
local function fisher(a, b, c, d)
  local ways = 0
  for k = a, math.min(a + b, a + c) do ways = ways + binom(a + b, k) * binom(c + d, a + c - k) end
  return ways / binom(a + b + c + d, a + c)
end
local n, total = 150000, 0
for _ = 1, n do total = total + fisher(cell(), cell(), cell(), cell()) end
print(string.format("%.8g", total / n))
