// For tests that fetch from their own servers. Where HTTP_PROXY is set, fetch takes even
// loopback addresses there.

const exempt = Deno.env.get("NO_PROXY") ?? Deno.env.get("no_proxy");
Deno.env.set("NO_PROXY", ["127.0.0.1", exempt].filter(Boolean).join());
