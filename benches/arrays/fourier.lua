local n, c, s, re, im = 4096, {}, {}, {}, {}
for k = 0, n/2 - 1 do c[k] = math.cos(2*math.pi*k/n); s[k] = -math.sin(2*math.pi*k/n) end
local function transform()
  local half, stride = math.floor(n/2), 1
  while half >= 1 do
    for start = 0, n - 1, 2*half do for k = 0, half - 1 do
      local a = start + k
      local b = a + half
      local p, q = re[a] - re[b], im[a] - im[b]
      re[a] = re[a] + re[b]; im[a] = im[a] + im[b]
      re[b] = p * c[k*stride] - q * s[k*stride]
      im[b] = p * s[k*stride] + q * c[k*stride]
    end end
    half, stride = math.floor(half/2), stride * 2
  end
end
local total = 0
for t = 0, 1499 do
  for i = 0, n - 1 do re[i] = (i + t) % 7 + 0.0; im[i] = 0.0 end
  transform()
  total = total + re[5]
end
print(string.format("%.17g", total))
