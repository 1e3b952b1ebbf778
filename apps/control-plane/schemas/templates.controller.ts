import { readFile } from 'node:fs/promises';
import { Controller } from '@nestjs/common';
import { parse } from 'yaml';
import { z } from 'zod';
import { compileSchema, modelNamed } from '#schema';
import { Endpoint, endpoint } from '../api/endpoint.ts';
import { pageOf, type Page } from '../api/paging.ts';
import { packageFile } from '../package-file.ts';

const entry = z.object({
  id: z.string(),
  name: z.string(),
  description: z.string(),
  schema: z.string(),
  functions: z.string().optional(),
  request: z.string(),
  rows: z.record(z.string(), z.array(z.unknown())),
  links: z.array(z.string()).default([]),
});

const templateView = z.object({
  id: z.string(),
  name: z.string(),
  description: z.string(),
  models: z.array(z.string()),
  source: z.string(),
  functions: z.string().nullable(),
  sample: z
    .object({ operations: z.array(z.object({ method: z.string(), path: z.string(), body: z.unknown().optional() })) })
    .describe("A body for the tenant's `POST /batch`, to be sent as the service while the tables are empty."),
  request: z.string().describe("A first GET to try, below the tenant's URL."),
});

type Template = z.output<typeof templateView>;

const listRoute = endpoint({
  method: 'GET',
  path: '/templates',
  summary: 'List schemas to start from, each with sample rows',
  access: 'public',
  output: pageOf(templateView),
});

@Controller()
export class TemplatesController {
  #templates: Template[] | undefined;

  @Endpoint(listRoute)
  async list(): Promise<Page<Template>> {
    this.#templates ??= await Promise.all(
      z
        .array(entry)
        .parse(parse(await example('templates.yaml')))
        .map(load),
    );
    return { items: this.#templates, nextCursor: null };
  }
}

function example(path: string): Promise<string> {
  return readFile(packageFile(`examples/${path}`), 'utf8');
}

async function load({ schema: path, functions, rows, links, ...described }: z.output<typeof entry>): Promise<Template> {
  const source = await example(path);
  const schema = compileSchema(source);
  const creating = Object.entries(rows).map(([model, body]) => {
    return { method: 'POST', path: `/api/${modelNamed(schema, model).route}`, body };
  });
  return {
    ...described,
    models: [...schema.models.keys()],
    source,
    functions: functions === undefined ? null : await example(functions),
    sample: { operations: [...creating, ...links.map((link) => ({ method: 'PUT', path: link }))] },
  };
}
