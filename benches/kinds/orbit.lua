local x, y, vx, vy, ax, ay = 1.0, 0.0, 0.0, 1.1
local function pull()
  local r = math.sqrt(x*x + y*y)
  ax = -x / (r*r*r)
  ay = -y / (r*r*r)
end
local function kick(dt) vx = vx + ax*dt; vy = vy + ay*dt end
local function drift(dt) x = x + vx*dt; y = y + vy*dt end
for step = 1, 5000000 do drift(0.0005); pull(); kick(0.001); drift(0.0005) end
print(string.format("%.0f", (math.modf(x * 1e6))))
