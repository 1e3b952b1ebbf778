import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { constants, existsSync } from 'node:fs';
import { access, statfs } from 'node:fs/promises';
import { connect } from 'node:net';
import { dirname } from 'node:path';
import { text } from 'node:stream/consumers';
import { Redis } from 'ioredis';
import type { Config } from '#config';
import type { Host } from '#host';
import { verifySmtp } from '#mail';
import { failure, faultsOr, ok, reasonOf, warning, type Verdict } from './finding.ts';

const ANSWER_MS = 10_000;
const LOW_DISK_BYTES = 2 ** 30;

export async function checkRedis({ redisUrl }: Config): Promise<Verdict[]> {
  if (!redisUrl) {
    const detail = 'Without Redis, jobs are queued in PostgreSQL and each runtime counts rate limits alone.';
    return [warning(detail, 'Set REDIS_URL before you run more than one runtime.')];
  }
  const options = { lazyConnect: true, retryStrategy: null, connectTimeout: ANSWER_MS, commandTimeout: ANSWER_MS };
  const redis = new Redis(redisUrl, options);
  // The rejection says only that the connection closed. This says why.
  let cause: unknown;
  redis.on('error', (error) => (cause ??= error));
  try {
    await redis.connect();
    const info = await redis.info();
    const field = (name: string): string | undefined => new RegExp(`^${name}:(\\S+)`, 'm').exec(info)?.[1];
    const policy = field('maxmemory_policy') ?? 'noeviction';
    return faultsOr(
      `Redis ${field('redis_version') ?? ''} answers.`,
      field('role') === 'slave' && failure('REDIS_URL leads to a replica.', 'Name the primary.'),
      field('cluster_enabled') === '1' && failure('REDIS_URL leads to a Redis Cluster.', 'Use a single primary.'),
      policy !== 'noeviction' &&
        warning(`Redis may evict queued jobs (${policy}).`, 'Set its maxmemory-policy to noeviction.'),
    );
  } catch (error) {
    return [failure(`Redis does not answer: ${reasonOf(cause ?? error)}.`, 'Check REDIS_URL, and that Redis runs.')];
  } finally {
    redis.disconnect();
  }
}

export async function checkStorage({ config, storage }: Host): Promise<Verdict[]> {
  if (!config.s3) return checkFolder(config.dataDir);
  const key = `doctor/${randomUUID()}`;
  try {
    await storage.put(key, Buffer.from(key));
    const content = await storage.get(key);
    if (!content || (await text(content)) !== key) throw new Error('what was written did not come back');
    await storage.deleteFolder('doctor/');
    return [ok(`The bucket ${config.s3.bucket} can be written, read, listed and deleted from.`)];
  } catch (error) {
    const advice = 'Check the TERRACE_S3_ variables, and that the key may put, get, list and delete.';
    return [failure(`The bucket ${config.s3.bucket} cannot be used: ${reasonOf(error)}.`, advice)];
  }
}

/** It writes nothing, since a folder that root's doctor had made would be closed to the server. */
async function checkFolder(dataDir: string): Promise<Verdict[]> {
  let folder = dataDir;
  while (!existsSync(folder)) folder = dirname(folder);
  try {
    await access(`${folder}/`, constants.W_OK | constants.X_OK);
  } catch (error) {
    const advice = 'Set TERRACE_DATA_DIR to a folder of this user, or set TERRACE_S3_BUCKET.';
    return [failure(`${dataDir} cannot be written: ${reasonOf(error)}.`, advice)];
  }
  const { bavail, bsize } = await statfs(folder);
  const free = `${((bavail * bsize) / 2 ** 30).toFixed(1)} GiB free`;
  return faultsOr(
    `Files and backups are in ${dataDir}, with ${free}. Every process must have this same folder.`,
    bavail * bsize < LOW_DISK_BYTES && warning(`${dataDir} has ${free}.`, 'Give it more room, or use a bucket.'),
  );
}

export async function checkMail({ smtpUrl, mailFrom }: Config): Promise<Verdict[]> {
  if (!smtpUrl) return [warning('Mail is written to the data folder, and reaches nobody.', 'Set TERRACE_SMTP_URL.')];
  try {
    await verifySmtp(smtpUrl);
  } catch (error) {
    return [failure(`The mail server cannot be used: ${reasonOf(error)}.`, 'Check TERRACE_SMTP_URL.')];
  }
  return faultsOr(
    'The mail server accepts the connection.',
    /@localhost\b/.test(mailFrom) && warning(`Mail comes from ${mailFrom}.`, 'Set TERRACE_MAIL_FROM.'),
  );
}

export async function checkTraces({ tracing }: Config): Promise<Verdict[]> {
  if (!tracing) return [ok('Traces are off.')];
  const { host, hostname, port, protocol } = new URL(tracing.url);
  const socket = connect(Number(port) || (protocol === 'https:' ? 443 : 80), hostname.replace(/^\[|\]$/g, ''));
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(ANSWER_MS) });
    return [ok(`The collector at ${host} takes connections.`)];
  } catch (error) {
    const advice = 'Check OTEL_EXPORTER_OTLP_ENDPOINT. Until it answers, spans are dropped.';
    return [warning(`The collector at ${host} does not answer: ${reasonOf(error)}.`, advice)];
  } finally {
    socket.destroy();
  }
}

/** Through the public URLs, so that DNS, certificates and the proxy are tried too. */
export function checkServers({ controlUrl, runtimeUrl }: Config): Promise<Verdict[]> {
  const servers = [
    ['The control plane', controlUrl, 'TERRACE_CONTROL_URL'],
    ['The runtime', runtimeUrl, 'TERRACE_RUNTIME_URL'],
  ] as const;
  return Promise.all(
    servers.map(async ([name, url, variable]) => {
      if (new URL(url).port === '0') return ok(`${name} takes any free port, and so was not called.`);
      const fault = await fetch(`${url}/readyz`, { redirect: 'manual', signal: AbortSignal.timeout(ANSWER_MS) }).then(
        async (response) => ((await response.text()).includes('"ready"') ? '' : `it answered ${response.status}`),
        reasonOf,
      );
      if (!fault) return ok(`${name} is ready at ${url}.`);
      return warning(`${name} is not ready at ${url}: ${fault}.`, `Start it, or see that ${variable} leads to it.`);
    }),
  );
}
