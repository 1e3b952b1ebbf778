import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { lastValueFrom, of, type Observable } from 'rxjs';
import { Upload } from '#http';
import { Problem } from '#problem';
import { isDatabaseError } from '#postgres';
import { explainOutage, Registry, Tenant } from '#registry';
import { ActivityLog } from '../activity/activity-log.ts';
import { CALLS, SpecOf, successStatus, type AnyCall, type EndpointSpec } from './endpoint.ts';
import { Gate } from './gate.ts';
import { decodeBody, parseBody, parseJson, parseParams, parseQuery } from './input.ts';
import { Reply } from './reply.ts';

type Request = FastifyRequest<{ Params: Record<string, string | undefined> }>;

/** The one way into a handler: admit, validate, record, run, and filter what goes out. */
@Injectable()
export class EndpointInterceptor implements NestInterceptor {
  constructor(
    private readonly reflector: Reflector,
    private readonly registry: Registry,
    private readonly gate: Gate,
    private readonly activity: ActivityLog,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler<unknown>): Promise<Observable<unknown>> {
    try {
      return of(await this.serve(context, next));
    } catch (error) {
      throw explainOutage(error);
    }
  }

  private async serve(context: ExecutionContext, next: CallHandler<unknown>): Promise<Reply['body']> {
    const request = context.switchToHttp().getRequest<Request>();
    const response = context.switchToHttp().getResponse<FastifyReply>();
    const spec: EndpointSpec | undefined = this.reflector.get(SpecOf, context.getHandler());
    if (!spec) throw new Error(`${context.getClass().name} has a route that was not declared with @Endpoint`);

    const call = await this.read(spec, request, response);
    CALLS.set(request, call);
    const reply = await this.activity.around(call, async () => toReply(spec, await this.handle(call, next)));
    response.code(reply.status ?? successStatus(spec)).headers({ 'cache-control': 'no-store', ...reply.headers });
    return reply.body;
  }

  private async handle({ tenant }: AnyCall, next: CallHandler<unknown>): Promise<unknown> {
    try {
      return await lastValueFrom(next.handle());
    } catch (error) {
      if (!tenant || !isDatabaseError(error)) throw error;
      // A tenant that has moved since the request was admitted has taken its tables along.
      if (await this.registry.entities.existsBy(Tenant, { id: tenant.id, namespace: tenant.namespace })) throw error;
      throw new Problem('unavailable', `${tenant.slug} was moved during the request. Try again.`, { cause: error });
    }
  }

  private async read(spec: EndpointSpec, request: Request, response: FastifyReply): Promise<AnyCall> {
    const hangUp = new AbortController();
    response.raw.once('close', () => hangUp.abort());
    const { headers, params } = request;
    const admission = await this.gate.admit(spec, request, params['slug']);
    request.tenant = admission.tenant?.slug;
    const isUpload = request.body === request.raw;
    if (isUpload !== (spec.consumes !== undefined)) {
      throw new Problem(
        'unsupported_media_type',
        `Send the body with "Content-Type: ${spec.consumes ?? 'application/json'}".`,
      );
    }
    const bodyText = decodeBody(request.body, headers['content-type']);
    return {
      endpoint: spec,
      ...admission,
      caller: { ...admission.caller, requestId: request.id },
      params: parseParams(spec, { ...params }),
      ...parseQuery(spec, request.url),
      body: parseBody(spec, parseJson(bodyText)),
      bodyText,
      upload: isUpload ? new Upload(request.raw, response.raw) : undefined,
      requestId: request.id,
      address: request.ip,
      headers,
      signal: hangUp.signal,
      subject: {},
    };
  }
}

function toReply({ output }: EndpointSpec, result: unknown): Reply {
  if (result instanceof Reply) return result;
  return output ? Reply.value(output.parse(result)) : Reply.empty();
}
