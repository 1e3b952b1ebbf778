import { Injectable } from '@nestjs/common';
import { HttpAdapterHost, ModuleRef } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest, preParsingHookHandler } from 'fastify';
import { consoleOrigins } from '#config';
import { DATA_TOKEN_PREFIX } from '#data-tokens';
import { Host } from '#host';
import { bearerToken, pathOf, sendError, Upload } from '#http';
import { Problem } from '#problem';
import { ANONYMOUS, type Principal } from '#query';
import { SERVICE_KEY_PREFIX } from '#secrets';
import { Admission } from '../admission/admission.ts';
import { TenantCache } from '../tenants/tenant-cache.ts';
import type { Tenant } from '../tenants/tenant.ts';
import { sendAnswer } from './answer.ts';
import { authenticateService, Authenticator } from './authenticator.ts';
import { admitsOrigin, allowOrigin, answerPreflight } from './cors.ts';
import { CustomDomains } from './custom-domains.ts';
import { DataTokens } from './data-tokens.ts';
import { requireMayCall } from './read-only.ts';
import type { Answer, Call, TenantRoute } from './route.ts';
import { Successors } from './successors.ts';
import { tenantRequired } from './tenant-slug.ts';

type TenantRequest = FastifyRequest<{ Params: { slug?: string }; Body: Buffer | undefined }>;

/**
 * Takes a request from the socket to a route's handler: resolve the tenant, admit, authenticate, handle, answer. Routes
 * go straight onto Fastify, because Nest's guards and pipes would cost more than a short read does.
 */
@Injectable()
export class TenantRouter {
  readonly #routes: TenantRoute[] = [];
  readonly #writeListeners: ((tenant: Tenant) => void)[] = [];
  readonly #fastify: FastifyInstance;
  readonly #consoleOrigins: ReadonlySet<string>;
  #authenticator: Authenticator | undefined;

  constructor(
    private readonly host: Host,
    private readonly tenants: TenantCache,
    private readonly domains: CustomDomains,
    private readonly admission: Admission,
    private readonly successors: Successors,
    private readonly dataTokens: DataTokens,
    private readonly modules: ModuleRef,
    adapterHost: HttpAdapterHost,
  ) {
    this.#consoleOrigins = consoleOrigins(host.config);
    this.#fastify = adapterHost.httpAdapter.getInstance<FastifyInstance>();
    for (const url of ['/t/:slug/*', '/*']) {
      this.#fastify.options(url, (request: TenantRequest, reply) => this.#preflight(request, reply));
    }
  }

  get routes(): readonly TenantRoute[] {
    return this.#routes;
  }

  /** Told after any request that may have written, whether it succeeded or not. */
  onWrite(listener: (tenant: Tenant) => void): void {
    this.#writeListeners.push(listener);
  }

  /** For a route whose writing goes on after its handler has answered. */
  wrote(tenant: Tenant): void {
    for (const listener of this.#writeListeners) listener(tenant);
  }

  /** Call it from a provider's constructor or `onModuleInit`. */
  add(...routes: readonly TenantRoute[]): void {
    const preParsing: preParsingHookHandler = (request, reply, _payload, done) => {
      this.admission.arrivals.watch(request.raw, reply.raw);
      done();
    };
    for (const route of routes) {
      this.#routes.push(route);
      const readParams = paramsReader(route.path);
      const handler = (request: TenantRequest, reply: FastifyReply): void => {
        this.#serve(route, readParams, request, reply).catch((error) => {
          sendError(this.host, error, request, reply);
          this.admission.finish(request, reply);
        });
      };
      // A hook that answers and never passes the request on keeps Fastify from parsing the body.
      const hooks = route.streamsBody ? { onRequest: handler } : route.method !== 'GET' && { preParsing };
      for (const prefix of ['/t/:slug', '']) {
        this.#fastify.route({ method: route.method, url: prefix + route.path, handler, ...hooks });
      }
    }
  }

  async #serve(
    route: TenantRoute,
    readParams: ParamsReader,
    request: TenantRequest,
    reply: FastifyReply,
  ): Promise<void> {
    const upload = route.streamsBody && new Upload(request.raw, reply.raw);
    const { headers, url } = request;
    const { origin } = headers;
    // Before the tenant is known, so that the console can also read that one is suspended or gone.
    if (origin !== undefined && this.#consoleOrigins.has(origin)) allowOrigin(origin, reply);
    let slug = this.domains.tenantOf(request);
    if (slug instanceof Promise) slug = await slug;
    if (slug === undefined) throw tenantRequired(this.host.config.baseDomain);
    request.tenant = slug;
    let tenant = await this.tenants.get(slug);

    if (origin !== undefined && admitsOrigin(tenant, origin)) allowOrigin(origin, reply);
    this.admission.admit(tenant, request, reply, upload !== undefined);
    // A data token may be what got the request in during maintenance, so it is checked even on a public route.
    const isIgnored = route.access === 'public' && !headers.authorization?.includes(` ${DATA_TOKEN_PREFIX}`);
    const token = isIgnored ? undefined : bearerToken(headers);
    if (token === undefined && route.access === 'authenticated') {
      throw new Problem('unauthenticated', 'Send a token in the header "Authorization: Bearer <token>".');
    }

    const fullPath = pathOf(url);
    const prefix = request.params.slug === undefined ? '' : `/t/${slug}`;
    const path = prefix ? fullPath.slice(fullPath.indexOf('/', '/t/'.length)) : fullPath;

    for (let reloads = 0; ; reloads++) {
      let answer: Answer;
      try {
        const call: Call = {
          tenant,
          principal: token === undefined ? ANONYMOUS : await this.authenticate(tenant, token),
          method: route.method,
          prefix,
          path,
          params: readParams(path),
          query: url.slice(fullPath.length + 1),
          headers,
          body: request.body,
          upload,
          token,
          requestId: request.id,
          address: request.ip,
        };
        requireMayCall(route, call);
        answer = await route.handle(call);
      } catch (error) {
        tenant = await this.successors.after(error, tenant, reloads, route.method === 'GET');
        continue;
      } finally {
        if (route.method !== 'GET') this.wrote(tenant);
      }
      const sending = sendAnswer(answer, request, reply);
      this.admission.finish(request, reply);
      return sending;
    }
  }

  authenticate(tenant: Tenant, token: string): Principal | Promise<Principal> {
    if (token.startsWith(SERVICE_KEY_PREFIX)) return authenticateService(tenant, token);
    // Looked up late, since the module that provides it needs this router for its own routes.
    this.#authenticator ??= this.modules.get<Authenticator, Authenticator>(Authenticator, { strict: false });
    if (token.startsWith(DATA_TOKEN_PREFIX)) return this.dataTokens.authenticate(tenant, token, this.#authenticator);
    return this.#authenticator.authenticate(tenant, token);
  }

  async #preflight(request: TenantRequest, reply: FastifyReply): Promise<FastifyReply> {
    const isConsole = this.#consoleOrigins.has(request.headers.origin ?? '');
    const slug = isConsole ? undefined : await this.domains.tenantOf(request);
    answerPreflight(slug === undefined ? undefined : await this.tenants.get(slug), request, reply);
    return reply;
  }
}

type ParamsReader = (path: string) => Record<string, string>;

function paramsReader(pattern: string): ParamsReader {
  const places = pattern.split('/').flatMap((part, index) => (part[0] === ':' ? [{ name: part.slice(1), index }] : []));
  return (path) => {
    const segments = path.split('/');
    const params: Record<string, string> = {};
    for (const { name, index } of places) params[name] = segments[index] ?? '';
    return params;
  };
}
