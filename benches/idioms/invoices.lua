-- Average days to pay 150,000 invoices that fall due on the first working day 30 days on.
local seed = 12345
local function uniform()
  seed = seed * 16807 % 2147483647
  return seed / 2147483647
end
local DAY = 86400
local function closed(t)
  local d = os.date("!*t", t)
  return d.wday == 1 or d.wday == 7 or d.month == 1 and d.day == 1 or
         d.month == 5 and d.day == 1 or d.month == 12 and d.day >= 24
end
local start = 946684800 -- 2000-01-01 UTC
local n, waited = 150000, 0
for _ = 1, n do
  local issued = start + DAY * math.floor(10958 * uniform())
  local due = issued + 30 * DAY
  while closed(due) do due = due + DAY end
  waited = waited + (due - issued) / DAY
end
print(string.format("%.8g", waited / n))
