import { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import type { Response } from '../../support/index.ts';

interface Described {
  readonly $ref?: string;
  readonly content?: Record<string, unknown>;
}

interface Operation {
  readonly operationId: string;
  readonly responses: Record<string, Described>;
}

const step = (key: string) => encodeURIComponent(key.replaceAll('~', '~0').replaceAll('/', '~1'));

/** Judges real requests and responses by an OpenAPI document. */
export class Contract {
  readonly #ajv = new Ajv2020({ strict: false, inlineRefs: false, code: { optimize: false } });
  readonly #operations;

  constructor(documentText: string) {
    const document = JSON.parse(documentText);
    formats.default(this.#ajv).addSchema(document, 'api');
    this.#operations = Object.entries<Record<string, Operation>>(document.paths).flatMap(([template, item]) =>
      Object.entries(item).map(([method, operation]) => ({
        ...operation,
        route: new RegExp(`^${method} ${template.replace(/\{\w+\}/g, '[^/?]+')}/?(\\?|$)`, 'i'),
        pointer: `#/paths/${step(template)}/${method}`,
      })),
    );
  }

  get operationIds(): string[] {
    return this.#operations.map(({ operationId }) => operationId);
  }

  operationAt(method: string, path: string) {
    return this.#operations.find(({ route }) => route.test(`${method} ${path}`));
  }

  requestFaults(method: string, path: string, body: unknown): string[] {
    return this.#faults(`${this.operationAt(method, path)?.pointer}/requestBody`, 'application/json', body);
  }

  /** A route that the document does not have may only answer with a problem. */
  responseFaults(method: string, path: string, { status, headers, text, body }: Response): string[] {
    const operation = this.operationAt(method, path);
    const described =
      operation?.responses[status] ?? (status >= 400 ? { $ref: '#/components/responses/default' } : null);
    if (!described) return [`${status} is not described`];
    const mediaType = headers['content-type']?.split(';')[0];
    if (text === '' || !mediaType) return described.content || status >= 400 ? ['the body is missing'] : [];
    return this.#faults(described.$ref ?? `${operation?.pointer}/responses/${status}`, mediaType, body);
  }

  #faults(pointer: string, mediaType: string, body: unknown): string[] {
    const validate = this.#ajv.getSchema(`api${pointer}/content/${step(mediaType)}/schema`);
    if (!validate) return [`${mediaType} is not described at ${pointer}`];
    return validate(body) ? [] : (validate.errors ?? []).map((error) => JSON.stringify(error));
  }
}
