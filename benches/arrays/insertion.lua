local function order(v, n)
  for i = 2, n do
    local key, j = v[i], i - 1
    while j >= 1 and v[j] > key do v[j+1] = v[j]; j = j - 1 end
    v[j+1] = key
  end
end
local n, a = 25000, {}
for i = 0, n - 1 do a[i+1] = i * i % 10007 end
order(a, n)
print(a[12501])
