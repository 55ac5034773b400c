-- Average worst lateness over 25,000 days of 20 jobs, done in order of their deadlines.
local seed = 12345
local function uniform()
  seed = seed * 16807 % 2147483647
  return seed / 2147483647
end
local function earlier(a, b) return a.due < b.due end
local function lateness(n)
  local jobs, clock, worst = {}, 0, 0
  for i = 1, n do
    local due = 12 * uniform()
    jobs[i] = {due = due, hours = 0.1 + uniform()}
  end
  table.sort(jobs, earlier)
  for _, job in ipairs(jobs) do
    clock = clock + job.hours
    worst = math.max(worst, clock - job.due)
  end
  return worst
end
local days, total = 25000, 0
for _ = 1, days do total = total + lateness(20) end
print(string.format("%.8g", total / days))
