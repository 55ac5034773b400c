local function sift(v, at, last)
  while 2*at + 1 < last do
    local child = 2*at + 1
    if child + 1 < last and v[child] < v[child + 1] then child = child + 1 end
    if v[at] >= v[child] then return end
    v[at], v[child] = v[child], v[at]
    at = child
  end
end
local n, a, total = 20000, {}, 0
for round = 0, 39 do
  for i = 0, n - 1 do a[i] = (i * 7919 + round) % 10007 end
  for i = 9999, 0, -1 do sift(a, i, n) end
  for i = n - 1, 1, -1 do a[0], a[i] = a[i], a[0]; sift(a, 0, i) end
  total = total + a[round * 100]
end
print(total)
