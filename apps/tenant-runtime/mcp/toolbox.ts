import { inputSchemaOf, modelTools, procedureTool, type Tool } from '#codegen';
import { modelAbilities } from '#query';
import type { Schema } from '#schema';
import type { JsonSchema } from '#values';
import type { Call } from '../routing/route.ts';
import { MODELS_PER_PAGE } from './limits.ts';

export interface Listing {
  readonly name: string;
  readonly description: string;
  readonly inputSchema: JsonSchema;
  readonly annotations: { readonly readOnlyHint: boolean; readonly destructiveHint: boolean };
}

const byName = new WeakMap<Schema, ReadonlyMap<string, Tool>>();

/** The tools that the caller might succeed with. Leaving the others out saves tokens: it is the API that refuses. */
export function listTools({ tenant, principal }: Call, page: number): { tools: Listing[]; hasMore: boolean } {
  const { schema, store, settings } = tenant;
  const models = [...schema.models.values()];
  const ofModels = models.slice(page * MODELS_PER_PAGE, (page + 1) * MODELS_PER_PAGE).flatMap((model) => {
    const abilities = modelAbilities({ schema, principal, namespace: store.namespace }, model);
    return modelTools(model).filter(({ action }) => abilities[action] !== 'none');
  });
  const ofProcedures = page === 0 ? [...schema.procedures.values()].map(procedureTool) : [];
  const tools = [...ofProcedures, ...ofModels]
    .filter(({ effect }) => effect === 'reads' || !(settings.mcp.readOnly || principal.readOnly))
    .map((tool) => ({
      name: tool.name,
      description: tool.description,
      inputSchema: inputSchemaOf(schema, tool),
      annotations: { readOnlyHint: tool.effect === 'reads', destructiveHint: tool.effect === 'changes' },
    }));
  return { tools, hasMore: models.length > (page + 1) * MODELS_PER_PAGE };
}

export function toolsOf(schema: Schema): ReadonlyMap<string, Tool> {
  let tools = byName.get(schema);
  if (!tools) {
    const all = [
      ...[...schema.models.values()].flatMap(modelTools),
      ...[...schema.procedures.values()].map(procedureTool),
    ];
    byName.set(schema, (tools = new Map(all.map((tool) => [tool.name, tool]))));
  }
  return tools;
}
