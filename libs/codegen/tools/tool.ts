import { hash } from 'node:crypto';
import type { Schema } from '#schema';
import type { JsonObject, JsonSchema } from '#values';
import { Definitions } from '../json-schema/definitions.ts';

/** Most language models' APIs take tool names of up to 64 of these characters. */
const PLAIN_NAME = /^[\w-]{1,64}$/;

/** What a language model is offered. It is only another way to write a request of the generated API. */
export interface Tool {
  readonly name: string;
  readonly description: string;
  readonly effect: 'reads' | 'adds' | 'changes';
  readonly input: (definitions: Definitions) => JsonSchema;
  /** Throws a Problem for arguments that no request could carry. All else is for the API to judge. */
  readonly request: (args: JsonObject) => ToolRequest;
}

export interface ToolRequest {
  readonly method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  /** A route's pattern, and its parameters percent-encoded. */
  readonly route: string;
  readonly params: Readonly<Record<string, string>>;
  readonly query?: string;
  readonly body?: string;
}

export function toolName(verb: string, subject: string): string {
  const name = `${verb}_${subject}`;
  if (PLAIN_NAME.test(name)) return name;
  return `${name.replaceAll(/\W/g, '').slice(0, 55)}-${hash('sha256', subject).slice(0, 8)}`;
}

/** It stands alone, with the parts that it refers to under `$defs`. */
export function inputSchemaOf(schema: Schema, tool: Tool): JsonSchema {
  const definitions = new Definitions(schema, '#/$defs/', true);
  const root = tool.input(definitions);
  const parts = [...definitions.buildAll()];
  return parts.length > 0 ? { ...root, $defs: Object.fromEntries(parts) } : root;
}
