local n, x, y, u, v, mass, sqrt = 6, {}, {}, {}, {}, {}, math.sqrt
for i = 0, n - 1 do x[i] = i + 0.0; y[i] = i*i % 5 + 0.0; u[i] = 0.0; v[i] = 0.0; mass[i] = 1 + i/4 end
local function step(h)
  for a = 1, n - 1 do for b = 0, a - 1 do
    local p, q = x[b] - x[a], y[b] - y[a]
    local r = sqrt(p*p + q*q)
    local pull = h * (r - 2) / r
    u[a] = u[a] + pull * p * mass[b]; v[a] = v[a] + pull * q * mass[b]
    u[b] = u[b] - pull * p * mass[a]; v[b] = v[b] - pull * q * mass[a]
  end end
  for a = 0, n - 1 do x[a] = x[a] + h * u[a]; y[a] = y[a] + h * v[a] end
end
for _ = 1, 1500000 do step(1e-5) end
print(string.format("%.17g", x[0] + y[5]))
