-- Average interest paid on 20,000 thirty-year loans, with every amount rounded to cents.
local seed = 12345
local function uniform()
  seed = seed * 16807 % 2147483647
  return seed / 2147483647
end
local function cents(x) return math.floor(x * 100 + 0.5) / 100 end
local function cost(balance, rate, months)
  local paid, payment = 0, cents(balance * rate / (1 - (1 + rate)^-months))
  for _ = 1, months do
    local interest = cents(balance * rate)
    paid = paid + interest
    balance = cents(balance + interest - payment)
  end
  return paid
end
local n, total = 20000, 0
for _ = 1, n do
  local amount = math.floor((1e5 + 4e5 * uniform()) / 1000 + 0.5) * 1000
  total = total + cost(amount, (0.02 + 0.06 * uniform()) / 12, 360)
end
print(string.format("%.8g", total / n))
