-- Ratio of the average range to the average standard deviation in 2 million samples of four parts.
local seed = 12345
local function uniform()
  seed = seed * 16807 % 2147483647
  return seed / 2147483647
end
local function part() return 25 + 0.1 * (uniform() - uniform()) end
local function sd(x)
  local n, s, q = #x, 0, 0
  for i = 1, n do s = s + x[i] end
  local mean = s / n
  for i = 1, n do q = q + (x[i] - mean)^2 end
  return math.sqrt(q / (n - 1))
end
local ranges, spreads = 0, 0
for _ = 1, 2000000 do
  local a, b, c, d = part(), part(), part(), part()
  ranges = ranges + (math.max(a, b, c, d) - math.min(a, b, c, d))
  spreads = spreads + sd({a, b, c, d})
end
print(string.format("%.8g", ranges / spreads))
