import type { Procedure } from '#schema';
import { stringifyJson } from '#values';
import { shapeInput } from '../json-schema/member.ts';
import { toolName, type Tool } from './tool.ts';

export function procedureTool({ name, doc, mutation, parameters }: Procedure): Tool {
  return {
    name: toolName('call', name),
    description: doc ?? `Calls the procedure ${name}.`,
    effect: mutation ? 'changes' : 'reads',
    input: (definitions) => shapeInput(definitions, { name, members: parameters }),
    request: (args) => ({
      method: 'POST',
      route: '/rpc/:procedure',
      params: { procedure: encodeURIComponent(name) },
      body: stringifyJson(args),
    }),
  };
}
