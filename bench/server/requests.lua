-- Sends the prepared requests of a file in turn. Each is its length, a line break and its bytes.
local requests, index = {}, 0

function init(args)
  local file = assert(io.open(args[1], "rb"))
  for length in file:lines() do
    table.insert(requests, file:read(tonumber(length)))
  end
end

function request()
  index = index % #requests + 1
  return requests[index]
end

-- wrk counts a status above 399 as an error. Reading each status here would slow it, so the rest is checked before.
function done(summary)
  local errors = summary.errors
  io.write(string.format('{"requests":%d,"microseconds":%d,"refused":%d,"lost":%d}\n', summary.requests,
    summary.duration, errors.status, errors.connect + errors.read + errors.write + errors.timeout))
end
