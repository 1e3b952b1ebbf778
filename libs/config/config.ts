import { resolve } from 'node:path';
import { s3Config, s3Faults, type S3Config } from './s3.ts';
import { tracingConfig, tracingFaults, type TracingConfig } from './tracing.ts';
import { variables, type Variables } from './variables.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Config {
  readonly databaseUrl: string;
  readonly redisUrl: string | undefined;
  readonly secret: string;
  /** Accepted beside `secret` while that is being changed. */
  readonly fallbackSecret: string | undefined;
  readonly operatorToken: string;
  readonly metricsToken: string | undefined;
  readonly host: string;
  readonly controlPort: number;
  readonly runtimePort: number;
  /** Of a worker that runs alone, for probes and metrics. */
  readonly workerPort: number;
  /** Where the outside world reaches each server, with no trailing slash. */
  readonly controlUrl: string;
  readonly runtimeUrl: string;
  /** `shop.<baseDomain>` is the tenant `shop`. */
  readonly baseDomain: string;
  readonly trustedProxies: readonly string[];
  /** Empty for those of the machine. */
  readonly dnsServers: readonly string[];
  readonly dataDir: string;
  /** Without it, files and backups are kept in the data folder. */
  readonly s3: S3Config | undefined;
  readonly logLevel: Variables['TERRACE_LOG_LEVEL'];
  readonly tracing: TracingConfig | undefined;
  readonly allowPrivateTargets: boolean;
  readonly signup: boolean;
  /** Overrides of the auth settings, for control-plane accounts. */
  readonly accountAuth: Readonly<Record<string, unknown>> | undefined;
  readonly smtpUrl: string | undefined;
  readonly mailFrom: string;
  readonly maxConnections: number;
  readonly maxStreams: number;
  readonly jobConcurrency: number;
  readonly maxLoadedTenants: number;
  readonly functionThreads: number;
  readonly maxBodyBytes: number;
  readonly statementTimeoutMs: number;
  readonly deleteGraceSeconds: number;
  readonly usageRetentionDays: number;
  /** How long a stopping server goes on accepting requests while `/readyz` tells the load balancer to look away. */
  readonly shutdownDelayMs: number;
  readonly shutdownTimeoutMs: number;
}

export class ConfigError extends Error {
  constructor(readonly faults: readonly string[]) {
    super(`The configuration is not valid:\n${faults.map((fault) => `  ${fault}`).join('\n')}`);
    this.name = 'ConfigError';
  }
}

/** Checks what is set and requires nothing, for `terrace up`, which makes what is missing. Empty counts as unset. */
export function readVariables(environment: Environment): Variables {
  const result = variables.safeParse(Object.fromEntries(Object.entries(environment).filter(([, value]) => value)));
  if (!result.success)
    throw new ConfigError(result.error.issues.map((issue) => `${issue.path.join('.')}: ${issue.message}`));
  const faults = [...s3Faults(result.data), ...tracingFaults(result.data)];
  if (faults.length > 0) throw new ConfigError(faults);
  return result.data;
}

export function loadConfig(environment: Environment): Config {
  const set = readVariables(environment);
  const { DATABASE_URL, TERRACE_SECRET, TERRACE_OPERATOR_TOKEN } = set;
  if (!DATABASE_URL || !TERRACE_SECRET || !TERRACE_OPERATOR_TOKEN) {
    const missing = Object.entries({ DATABASE_URL, TERRACE_SECRET, TERRACE_OPERATOR_TOKEN }).filter(([, v]) => !v);
    throw new ConfigError(missing.map(([name]) => `${name}: must be set when a part runs alone`));
  }
  const runtimeUrl = publicUrl(set.TERRACE_RUNTIME_URL, set.TERRACE_HOST, set.TERRACE_RUNTIME_PORT);
  return {
    databaseUrl: DATABASE_URL,
    redisUrl: set.REDIS_URL,
    secret: TERRACE_SECRET,
    fallbackSecret: set.TERRACE_FALLBACK_SECRET,
    operatorToken: TERRACE_OPERATOR_TOKEN,
    metricsToken: set.TERRACE_METRICS_TOKEN,
    host: set.TERRACE_HOST,
    controlPort: set.TERRACE_CONTROL_PORT,
    runtimePort: set.TERRACE_RUNTIME_PORT,
    workerPort: set.TERRACE_WORKER_PORT,
    controlUrl: publicUrl(set.TERRACE_CONTROL_URL, set.TERRACE_HOST, set.TERRACE_CONTROL_PORT),
    runtimeUrl,
    baseDomain: set.TERRACE_BASE_DOMAIN ?? (set.TERRACE_RUNTIME_URL ? new URL(runtimeUrl).hostname : 'localhost'),
    trustedProxies: set.TERRACE_TRUSTED_PROXIES,
    dnsServers: set.TERRACE_DNS_SERVERS,
    dataDir: resolve(set.TERRACE_DATA_DIR),
    s3: s3Config(set),
    logLevel: set.TERRACE_LOG_LEVEL,
    tracing: tracingConfig(set),
    allowPrivateTargets: set.TERRACE_ALLOW_PRIVATE_TARGETS,
    signup: set.TERRACE_SIGNUP,
    accountAuth: set.TERRACE_ACCOUNT_AUTH,
    smtpUrl: set.TERRACE_SMTP_URL,
    mailFrom: set.TERRACE_MAIL_FROM,
    maxConnections: set.TERRACE_MAX_CONNECTIONS,
    maxStreams: set.TERRACE_MAX_STREAMS,
    jobConcurrency: set.TERRACE_JOB_CONCURRENCY,
    maxLoadedTenants: set.TERRACE_MAX_LOADED_TENANTS,
    functionThreads: set.TERRACE_FUNCTION_THREADS,
    maxBodyBytes: set.TERRACE_MAX_BODY_BYTES,
    statementTimeoutMs: set.TERRACE_STATEMENT_TIMEOUT_MS,
    deleteGraceSeconds: set.TERRACE_DELETE_GRACE_SECONDS,
    usageRetentionDays: set.TERRACE_USAGE_RETENTION_DAYS,
    shutdownDelayMs: set.TERRACE_SHUTDOWN_DELAY_MS,
    shutdownTimeoutMs: set.TERRACE_SHUTDOWN_TIMEOUT_MS,
  };
}

function publicUrl(given: string | undefined, host: string, port: number): string {
  return given?.replace(/\/+$/, '') ?? localUrl(host, port);
}

/** The URL by which this machine reaches a server that listens on `host`. */
export function localUrl(host: string, port: number): string {
  if (host === '0.0.0.0' || host === '::') return `http://127.0.0.1:${port}`;
  return host.includes(':') ? `http://[${host}]:${port}` : `http://${host}:${port}`;
}
