import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import { endpoint, Endpoint, routeTable } from './endpoint.ts';
import { openApiDocument } from './openapi.ts';
import { Reply } from './reply.ts';

const getDocument = endpoint({
  method: 'GET',
  path: '/openapi.json',
  summary: 'Describe this API',
  access: 'public',
  output: z.looseObject({ openapi: z.string() }),
});

@Controller()
export class OpenApiController {
  private document: Reply | undefined;

  constructor(private readonly host: Host) {}

  @Endpoint(getDocument)
  get(): Reply {
    return (this.document ??= Reply.value(openApiDocument(routeTable(), this.host.config.controlUrl)));
  }
}
