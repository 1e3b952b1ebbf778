import type { IncomingHttpHeaders } from 'node:http';
import { applyDecorators, createParamDecorator, RequestMapping, RequestMethod } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { z } from 'zod';
import type { Upload } from '#http';
import { MEMBER_ROLES, type MemberRole, type Tenant } from '#registry';
import type { AccountCaller, Caller } from './caller.ts';

export const API_PREFIX = '/v1';

/**
 * Who may call: anyone, anyone with valid credentials, an account, the operator, or whoever has at least this role in
 * the tenant that `:slug` names.
 */
export type Access = 'public' | 'caller' | 'account' | 'operator' | MemberRole;

export interface EndpointSpec {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Below `/v1`, such as `/tenants/:slug/keys`. */
  readonly path: string;
  readonly summary: string;
  readonly access: Access;
  /** The path's parameters other than `slug`. One that does not fit is a 404. */
  readonly params?: z.ZodObject;
  readonly query?: z.ZodObject;
  readonly body?: z.ZodType;
  /** The media type of a body that is a file. The handler reads it from `upload`. */
  readonly consumes?: string;
  /** 200 unless given, or 204 when there is no output. */
  readonly status?: number;
  /** Members that it does not name are never sent. */
  readonly output?: z.ZodType;
  /** The media types of an answer that is not JSON. */
  readonly produces?: readonly string[];
  /** The work is an operation: it answers 202 unless the caller waits. */
  readonly long?: true;
  /** It changes nothing, although it is not a GET, and so stays out of the activity log. */
  readonly changes?: false;
  /** It serves a tenant in any status. Otherwise reading needs the tenant's tables, and changing a living tenant. */
  readonly anyStatus?: true;
  /** It signs a browser in or out, which no other origin may have a browser do. */
  readonly setsCookie?: true;
}

type Parsed<Spec, Part extends string> =
  Spec extends Readonly<Record<Part, z.ZodType>> ? z.output<Spec[Part]> : unknown;

/** What every request has, whatever its endpoint. */
export interface AnyCall {
  readonly endpoint: EndpointSpec;
  readonly caller: Caller;
  readonly tenant: Tenant | undefined;
  readonly role: MemberRole | undefined;
  readonly params: unknown;
  readonly query: unknown;
  readonly body: unknown;
  /** The body as it was sent, for values whose digits must all be kept. */
  readonly bodyText: string;
  readonly upload: Upload | undefined;
  readonly wait: boolean;
  readonly requestId: string;
  readonly address: string;
  readonly headers: IncomingHttpHeaders;
  /** Aborts when the caller hangs up. */
  readonly signal: AbortSignal;
  /** For the activity log: a handler fills in what the route and the credentials did not say. */
  readonly subject: { tenantId?: string; accountId?: string; isOperator?: true; unchanged?: boolean };
}

/** A request to any of a tenant's routes. */
export interface TenantCall extends AnyCall {
  readonly tenant: Tenant;
}

/** A request that has passed its endpoint's access rule and validation. */
export interface Call<Spec extends EndpointSpec> extends AnyCall {
  readonly caller: Spec['access'] extends 'account' ? AccountCaller : Caller;
  readonly tenant: Spec['access'] extends MemberRole ? Tenant : undefined;
  readonly role: Spec['access'] extends MemberRole ? MemberRole : undefined;
  readonly params: Parsed<Spec, 'params'>;
  readonly query: Parsed<Spec, 'query'>;
  readonly body: Parsed<Spec, 'body'>;
  readonly upload: Spec extends { readonly consumes: string } ? Upload : undefined;
}

export function endpoint<const Spec extends EndpointSpec>(spec: Spec): Spec {
  return spec;
}

export function isMemberRole(access: Access): access is MemberRole {
  return MEMBER_ROLES.some((role) => role === access);
}

export function successStatus({ status, output, produces }: EndpointSpec): number {
  return status ?? (output || produces ? 200 : 204);
}

/** The path as OpenAPI writes it. */
export function pathTemplate({ path }: EndpointSpec): string {
  return API_PREFIX + path.replaceAll(/:(\w+)/g, '{$1}');
}

export const SpecOf = Reflector.createDecorator<EndpointSpec>();
export const CALLS = new WeakMap<object, AnyCall>();

const CallParameter = createParamDecorator((_data, context) => CALLS.get(context.switchToHttp().getRequest()));
const declared: EndpointSpec[] = [];

/** Every endpoint of the control plane. */
export function routeTable(): readonly EndpointSpec[] {
  return declared;
}

/** Serves `spec` with a controller's method, whose one parameter is the `Call`. */
export function Endpoint(spec: EndpointSpec): MethodDecorator {
  if (isMemberRole(spec.access) !== spec.path.startsWith('/tenants/:slug')) {
    throw new Error(`${spec.path}: the routes of a tenant, and no others, take a role as their access rule`);
  }
  declared.push(spec);
  const route = RequestMapping({ method: RequestMethod[spec.method], path: API_PREFIX + spec.path });
  return (target, key, descriptor) => {
    CallParameter()(target, key, 0);
    applyDecorators(SpecOf(spec), route)(target, key, descriptor);
  };
}
