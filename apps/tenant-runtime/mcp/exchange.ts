import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { WebStandardStreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js';
import {
  CallToolRequestSchema,
  ErrorCode,
  ListToolsRequestSchema,
  McpError,
  type CallToolResult,
  type Result,
} from '@modelcontextprotocol/sdk/types.js';
import { AjvJsonSchemaValidator } from '@modelcontextprotocol/sdk/validation/ajv';
import type { Config } from '#config';
import { problemDocument, toProblem } from '#http';
import { Problem } from '#problem';
import { didYouMean } from '#query';
import { isJsonObject, memberOf, parseJson, stringifyJson, type Json, type JsonObject } from '#values';
import type { Answer, Call, TenantRoute } from '../routing/route.ts';
import { runTool } from './run-tool.ts';
import { listTools, toolsOf } from './toolbox.ts';

const PROTOCOL_HEADERS = ['accept', 'content-type', 'mcp-protocol-version'];

/** The SDK would otherwise make one for each server. */
const jsonSchemaValidator = new AjvJsonSchemaValidator();

/** Answers one message with a server of its own. No session is kept, so any runtime can take the next. */
export async function exchange(config: Config, routes: readonly TenantRoute[], call: Call): Promise<Answer> {
  const { slug, version, schema } = call.tenant;
  const message = call.body && parseJson(call.body);
  if (!isJsonObject(message)) throw new Problem('malformed_request', 'Send one JSON-RPC message, as an object.');

  /** What is no fault of the caller's goes to the router, which knows when to run the request again. */
  const failures: unknown[] = [];
  async function callTool(name: string, args: JsonObject): Promise<CallToolResult> {
    const tools = toolsOf(schema);
    const tool = tools.get(name);
    if (!tool)
      throw new McpError(ErrorCode.InvalidParams, `There is no such tool.${didYouMean(name, [...tools.keys()])}`);
    try {
      return { content: [{ type: 'text', text: await runTool(routes, call, tool, args) }] };
    } catch (error) {
      const problem = toProblem(error, config);
      if (problem.status >= 500) failures.push(error);
      const text = stringifyJson(problemDocument(problem, call.requestId));
      return { content: [{ type: 'text', text }], isError: true };
    }
  }

  const server = new Server(
    { name: slug, version: String(version) },
    { capabilities: { tools: {} }, jsonSchemaValidator },
  );
  server.setRequestHandler(ListToolsRequestSchema, ({ params }) => pageOfTools(call, params?.cursor));
  server.setRequestHandler(CallToolRequestSchema, ({ params }) => callTool(params.name, exactArguments(message)));
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  try {
    const response = await transport.handleRequest(requestOf(call), { parsedBody: JSON.parse(stringifyJson(message)) });
    if (failures.length > 0) throw failures[0];
    return { status: response.status, body: (await response.text()) || undefined };
  } finally {
    await server.close();
  }
}

function pageOfTools(call: Call, cursor = '0'): Result {
  if (!/^\d{1,6}$/.test(cursor)) throw new McpError(ErrorCode.InvalidParams, 'The cursor is not one of this list.');
  const page = Number(cursor);
  const { tools, hasMore } = listTools(call, page);
  return { tools, ...(hasMore && { nextCursor: String(page + 1) }) };
}

/** The SDK's own copy has been through JavaScript numbers, which lose digits. */
function exactArguments(message: JsonObject): JsonObject {
  const objectAt = (outer: JsonObject, name: string): JsonObject => {
    const inner: Json | undefined = memberOf(outer, name);
    return isJsonObject(inner) ? inner : {};
  };
  return objectAt(objectAt(message, 'params'), 'arguments');
}

function requestOf({ headers }: Call): Request {
  const given = PROTOCOL_HEADERS.flatMap((name): [string, string][] => {
    const value = headers[name];
    return typeof value === 'string' ? [[name, value]] : [];
  });
  return new Request('http://localhost/mcp', { method: 'POST', headers: given });
}
