import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { z } from 'zod';

function whole(min: number, max: number, fallback: number): z.ZodType<number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error }).default(fallback);
}

function flag(fallback: boolean): z.ZodType<boolean> {
  return z.stringbool({ error: 'must be true or false' }).default(fallback);
}

function url(protocol: RegExp, example: string): z.ZodType<string | undefined> {
  return z
    .string()
    .refine((text) => protocol.test(URL.parse(text)?.protocol ?? ''), `must be a URL such as ${example}`)
    .optional();
}

function secret(length: number): z.ZodType<string | undefined> {
  return z.string().min(length, `must be at least ${length} characters long`).optional();
}

const addresses = z
  .string()
  .transform((text) => text.split(',').map((item) => item.trim()))
  .refine(
    (items) => items.every((item) => ipaddr.isValid(item) || ipaddr.isValidCIDR(item)),
    'must be addresses or CIDR ranges, separated by commas',
  )
  .default([]);

function isDnsServer(text: string): boolean {
  const [, v6, v4, port = '53'] = /^(?:\[(.+)\]|([\d.]+)):(\d+)$/.exec(text) ?? [];
  return isIP(v6 ?? v4 ?? text) !== 0 && Number(port) > 0 && Number(port) <= 65_535;
}

const dnsServers = z
  .string()
  .transform((text) => text.split(',').map((item) => item.trim()))
  .refine((items) => items.every(isDnsServer), 'must be addresses, with a port if it is not 53, separated by commas')
  .default([]);

const jsonObject = z
  .string()
  .transform((text): unknown => {
    try {
      return JSON.parse(text);
    } catch {
      return undefined;
    }
  })
  .pipe(z.record(z.string(), z.unknown(), { error: 'must be a JSON object' }))
  .optional();

const DAY_SECONDS = 86_400;

/** Every environment variable that the servers read. docs/configuration.md describes each. */
export const variables = z.object({
  DATABASE_URL: url(/^postgres(ql)?:$/, 'postgres://user:password@host:5432/database'),
  REDIS_URL: url(/^rediss?:$/, 'redis://host:6379'),
  TERRACE_SECRET: secret(16),
  TERRACE_FALLBACK_SECRET: secret(16),
  TERRACE_OPERATOR_TOKEN: secret(8),
  TERRACE_METRICS_TOKEN: secret(8),
  TERRACE_HOST: z.string().default('127.0.0.1'),
  TERRACE_CONTROL_PORT: whole(0, 65_535, 4000),
  TERRACE_RUNTIME_PORT: whole(0, 65_535, 4001),
  TERRACE_WORKER_PORT: whole(0, 65_535, 4002),
  TERRACE_CONTROL_URL: url(/^https?:$/, 'https://console.example.com'),
  TERRACE_RUNTIME_URL: url(/^https?:$/, 'https://api.example.com'),
  TERRACE_BASE_DOMAIN: z.string().toLowerCase().optional(),
  TERRACE_TRUSTED_PROXIES: addresses,
  TERRACE_DNS_SERVERS: dnsServers,
  TERRACE_DATA_DIR: z.string().default('.terrace'),
  TERRACE_S3_BUCKET: z
    .string()
    .regex(/^[A-Za-z0-9][\w.-]*$/, 'must be the name of a bucket')
    .optional(),
  TERRACE_S3_ACCESS_KEY_ID: z.string().optional(),
  TERRACE_S3_SECRET_ACCESS_KEY: z.string().optional(),
  TERRACE_S3_REGION: z
    .string()
    .regex(/^[\w-]+$/, 'must be a region such as eu-west-1')
    .default('us-east-1'),
  TERRACE_S3_ENDPOINT: url(/^https?:$/, 'https://storage.example.com'),
  TERRACE_S3_PUBLIC_ENDPOINT: url(/^https?:$/, 'https://storage.example.com'),
  TERRACE_S3_PATH_STYLE: z.stringbool({ error: 'must be true or false' }).optional(),
  TERRACE_S3_PREFIX: z
    .string()
    .regex(/^[\w-]+(\/[\w-]+)*\/?$/, 'must be a folder such as terrace/production')
    .optional(),
  TERRACE_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  TERRACE_ALLOW_PRIVATE_TARGETS: flag(false),
  TERRACE_SIGNUP: flag(true),
  TERRACE_ACCOUNT_AUTH: jsonObject,
  TERRACE_SMTP_URL: url(/^smtps?:$/, 'smtps://user:password@mail.example.com'),
  TERRACE_MAIL_FROM: z.string().default('Terrace <terrace@localhost>'),
  TERRACE_MAX_CONNECTIONS: whole(4, 10_000, 30),
  TERRACE_MAX_STREAMS: whole(1, 1_000_000, 20_000),
  TERRACE_JOB_CONCURRENCY: whole(1, 1000, 8),
  TERRACE_MAX_LOADED_TENANTS: whole(1, 1_000_000, 20_000),
  TERRACE_FUNCTION_THREADS: whole(2, 1024, 16),
  TERRACE_MAX_BODY_BYTES: whole(1024, 256 * 1024 * 1024, 10 * 1024 * 1024),
  TERRACE_STATEMENT_TIMEOUT_MS: whole(100, 3_600_000, 15_000),
  TERRACE_DELETE_GRACE_SECONDS: whole(0, 365 * DAY_SECONDS, 7 * DAY_SECONDS),
  TERRACE_USAGE_RETENTION_DAYS: whole(1, 3660, 100),
  TERRACE_SHUTDOWN_DELAY_MS: whole(0, 300_000, 0),
  TERRACE_SHUTDOWN_TIMEOUT_MS: whole(0, 3_600_000, 20_000),
  OTEL_EXPORTER_OTLP_ENDPOINT: url(/^https?:$/, 'http://collector:4318'),
  OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: url(/^https?:$/, 'http://collector:4318/v1/traces'),
  OTEL_EXPORTER_OTLP_PROTOCOL: z.string().default('http/protobuf'),
  OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: z.string().optional(),
  OTEL_TRACES_EXPORTER: z.string().default('otlp'),
  OTEL_SDK_DISABLED: flag(false),
});

export type Variables = z.infer<typeof variables>;
