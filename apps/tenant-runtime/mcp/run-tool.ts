import type { Tool } from '#codegen';
import { enforce, Problem } from '#problem';
import type { JsonObject } from '#values';
import { requireMayCall } from '../routing/read-only.ts';
import type { Call, TenantRoute } from '../routing/route.ts';
import { TOOL_RESULT } from './limits.ts';

/** Hands the tool's request to the route that would serve it over HTTP, as the same caller. Gives the answer's JSON. */
export async function runTool(
  routes: readonly TenantRoute[],
  call: Call,
  tool: Tool,
  args: JsonObject,
): Promise<string> {
  if (tool.effect !== 'reads' && call.tenant.settings.mcp.readOnly) {
    throw new Problem('forbidden', 'The setting mcp.readOnly keeps tools from writing.');
  }
  const { method, route: pattern, params, query = '', body } = tool.request(args);
  const route = routes.find((each) => each.method === method && each.path === pattern);
  if (!route) throw new Error(`No route serves ${method} ${pattern}`);
  const inner: Call = {
    ...call,
    method,
    path: pattern.replaceAll(/:(\w+)/g, (_, name: string) => params[name] ?? ''),
    params,
    query,
    headers: {},
    body: body === undefined ? undefined : Buffer.from(body),
  };
  requireMayCall(route, inner);
  const answer = await route.handle(inner);
  if (typeof answer.body !== 'string') return '{}';
  // A write has committed by now, and must not look as if it had failed.
  if (tool.effect === 'reads') enforce(TOOL_RESULT, answer.body.length, 'Ask for fewer records or fields.');
  return answer.body;
}
