-- Width of the 95% bootstrap interval for the correlation of height and weight in 12 people.
local seed = 12345
local function uniform()
  seed = seed * 16807 % 2147483647
  return seed / 2147483647
end
local height = {158, 162, 165, 168, 170, 172, 175, 177, 180, 183, 186, 191}
local weight = {55, 63, 58, 70, 64, 77, 69, 81, 74, 88, 79, 92}
local function mean(a)
  local s = 0
  for i = 1, #a do s = s + a[i] end
  return s / #a
end
local function corr(a, b)
  local ma, mb, ab, aa, bb = mean(a), mean(b), 0, 0, 0
  for i = 1, #a do
    local p, q = a[i] - ma, b[i] - mb
    ab, aa, bb = ab + p * q, aa + p * p, bb + q * q
  end
  return ab / math.sqrt(aa * bb)
end
local function quantile(sorted, p)
  local h = (#sorted - 1) * p + 1
  local i = math.floor(h)
  return sorted[i] + (h - i) * (sorted[i + 1] - sorted[i])
end
local function resample(x, y)
  local n, a, b = #x, {}, {}
  for i = 1, n do
    local j = math.floor(n * uniform()) + 1
    a[i], b[i] = x[j], y[j]
  end
  return corr(a, b)
end
local r = {}
for trial = 1, 100000 do r[trial] = resample(height, weight) end
table.sort(r)
print(string.format("%.8g", quantile(r, 0.975) - quantile(r, 0.025)))
