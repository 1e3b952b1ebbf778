import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { outlineOf, outlineShape, rangeShape, type Outline } from '#codegen';
import { diagnoseFunctions, poolOf, type FunctionDiagnostic } from '#functions';
import { Host } from '#host';
import { checkSchema, formatSchema, Lines, normalizeSource } from '#schema';
import { readState } from '#system-tables';
import { actorOf } from '../api/caller.ts';
import { Endpoint, endpoint, type AnyCall, type Call } from '../api/endpoint.ts';
import { Reply } from '../api/reply.ts';
import { releaseFields } from '../deployments/releases.ts';
import { SchemaSources } from '../deployments/schema-sources.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { TimeAllowance } from './time-allowance.ts';

const diagnosticView = rangeShape.extend({
  file: z.enum(['source', 'functions']),
  severity: z.enum(['error', 'warning']),
  code: z.string(),
  message: z.string(),
});

const checkView = z.object({
  ok: z.boolean().describe('No diagnostic is an error.'),
  diagnostics: z.array(diagnosticView),
  outline: outlineShape.nullable().describe('Null while the schema itself has errors.'),
});

const deployedView = z.object({
  version: z.int(),
  hash: z.string().nullable(),
  source: z.string(),
  functions: z.string().nullable(),
  outline: outlineShape,
});

const checkRoute = endpoint({
  method: 'POST',
  path: '/check',
  summary: 'Check a schema, and its functions if they are given, and outline it',
  access: 'caller',
  body: z.object(releaseFields),
  output: checkView,
  changes: false,
});

const formatRoute = endpoint({
  method: 'POST',
  path: '/format',
  summary: 'Lay a schema out in the standard way',
  access: 'caller',
  body: z.object({ source: z.string() }),
  output: z.object({ source: z.string() }),
  changes: false,
});

const showRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/schema',
  summary: 'Show the deployed schema: its source, its functions and its outline',
  access: 'viewer',
  output: deployedView,
});

@Controller()
export class SchemasController {
  readonly #allowance = new TimeAllowance();

  constructor(
    private readonly host: Host,
    private readonly sources: SchemaSources,
    private readonly stores: TenantStores,
  ) {}

  @Endpoint(checkRoute)
  async check(call: Call<typeof checkRoute>): Promise<Reply> {
    const spender = spenderOf(call);
    const { source, functions } = call.body;
    const { schema, diagnostics, outline } = this.#allowance.spend(spender, () => checkAndOutline(source));
    const texts = { source: normalizeSource(source), functions: functions ?? '' };
    const found: FunctionDiagnostic[] = diagnostics.map((diagnostic) => ({ ...diagnostic, file: 'source' }));
    if (typeof functions === 'string') {
      const pool = poolOf(this.host);
      const inFunctions = await diagnoseFunctions(schema, texts, (work) =>
        pool.lend(spender, (thread) => this.#allowance.spendElsewhere(spender, () => work(thread))),
      );
      found.push(...inFunctions);
    }
    const ok = found.every(({ severity }) => severity !== 'error');
    // An outline can be megabytes of what is typed already, so it is not parsed again on its way out.
    return Reply.value({ ok, diagnostics: withRanges(found, texts), outline } satisfies z.output<typeof checkView>);
  }

  @Endpoint(formatRoute)
  format(call: Call<typeof formatRoute>): { source: string } {
    return { source: this.#allowance.spend(spenderOf(call), () => formatSchema(call.body.source)) };
  }

  @Endpoint(showRoute)
  async show(call: Call<typeof showRoute>): Promise<Reply> {
    const { version, schemaHash: hash } = await readState(this.stores.rows(call.tenant));
    const texts = hash === null ? { source: '', functions: null } : await this.sources.texts(hash);
    const schema = await this.sources.schemaOrEmpty(hash);
    const outline = this.#allowance.spend(spenderOf(call), () => outlineOf(schema, texts.source));
    return Reply.value({ version, hash, ...texts, outline } satisfies z.output<typeof deployedView>);
  }
}

function spenderOf({ caller }: AnyCall): string {
  // A tenant can make any number of keys.
  return `check ${caller.kind === 'service' ? caller.tenantId : actorOf(caller).id}`;
}

function checkAndOutline(source: string): ReturnType<typeof checkSchema> & { outline: Outline | null } {
  const checked = checkSchema(source);
  return { ...checked, outline: checked.schema ? outlineOf(checked.schema, source) : null };
}

function withRanges(
  found: readonly FunctionDiagnostic[],
  texts: Readonly<Record<FunctionDiagnostic['file'], string>>,
): z.output<typeof diagnosticView>[] {
  const lines = { source: new Lines(texts.source), functions: new Lines(texts.functions) };
  return found.map(({ file, severity, code, message, length, ...place }) => {
    const { length: size } = texts[file];
    const start = Math.min(lines[file].offsetOf(place), size);
    return { file, severity, code, message, ...lines[file].rangeOf({ start, end: Math.min(start + length, size) }) };
  });
}
