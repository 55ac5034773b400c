-- Prey left after a million Runge-Kutta steps of the Lotka-Volterra equations.
local function rk4(f, y, h)
  local n, t = #y, {}
  local k1 = f(y)
  for i = 1, n do t[i] = y[i] + h / 2 * k1[i] end
  local k2 = f(t)
  for i = 1, n do t[i] = y[i] + h / 2 * k2[i] end
  local k3 = f(t)
  for i = 1, n do t[i] = y[i] + h * k3[i] end
  local k4 = f(t)
  for i = 1, n do y[i] = y[i] + h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]) end
end
local function rates(y)
  return {y[1] * (1.1 - 0.4 * y[2]), y[2] * (0.1 * y[1] - 0.4)}
end
local state = {10, 5}
for _ = 1, 1000000 do rk4(rates, state, 0.001) end
print(string.format("%.8g", state[1]))
