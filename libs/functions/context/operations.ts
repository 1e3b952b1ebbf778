import { z } from 'zod';
import { enqueueRun } from '#jobs';
import { enforce, parseFields } from '#problem';
import { didYouMean } from '#query';
import { isEmail } from '#schema';
import { enforceQuota } from '#tiers';
import { memberOf, stringifyJson } from '#values';
import { checkArguments } from '../arguments.ts';
import { CACHE_KEY, CACHE_TTL, CACHE_VALUE, ENQUEUES, MAIL_LENGTH, MAILS } from '../limits.ts';
import { countMail, deleteEntry, incrementEntry, readEntry, writeEntry } from '../state/cache.ts';
import { readSecret, secretName } from '../state/secrets.ts';
import { asCaller, asService } from './data.ts';
import { fetchUrl } from './fetch.ts';
import { misuse, readDuration, requireMayChange, requireWritable, type Operation } from './scope.ts';

const DEFAULT_TTL = '1h';

const text = z.string().refine((given) => given.isWellFormed() && !given.includes('\0'), 'must be valid text');
const key = text.min(1).max(CACHE_KEY.max, `must be at most ${CACHE_KEY.max} characters long`);
const duration = z.union([z.number(), z.string()]);
const ttl = duration.default(DEFAULT_TTL);

const SHAPES = {
  keyed: z.object({ key }),
  set: z.object({ key, options: z.strictObject({ ttl }).prefault({}) }),
  increment: z.object({ key, options: z.strictObject({ ttl, by: z.int().default(1) }).prefault({}) }),
  secret: z.object({ name: secretName }),
  enqueue: z.object({
    job: z.string().max(200),
    options: z.strictObject({ delay: duration.default(0), key: text.min(1).optional() }).prefault({}),
  }),
  mail: z.object({
    mail: z.strictObject({
      to: z.string().max(254).refine(isEmail, 'must be one email address'),
      subject: text.max(500).regex(/^\P{Cc}*$/u, 'must be one line'),
      text: text.max(MAIL_LENGTH.max, `must be at most ${MAIL_LENGTH.max} characters long`),
    }),
  }),
};

const enqueueJob: Operation = async (scope, input) => {
  const { tenant, session, requestId } = scope;
  requireWritable(scope, 'enqueue a job');
  enforce(ENQUEUES, ++scope.trail.enqueues, 'Let a job enqueue the rest.');
  const { job: name, options } = parseFields(SHAPES.enqueue, input);
  const job = tenant.schema.jobs.get(name);
  if (!job) throw misuse(`There is no job ${JSON.stringify(name)}.${didYouMean(name, [...tenant.schema.jobs.keys()])}`);
  const args = checkArguments(tenant.schema, job, memberOf(input, 'args'));
  const request = { job, args, delayMs: readDuration('delay', options.delay), key: options.key, requestId };
  return JSON.stringify(await session.use((transaction) => enqueueRun(tenant, transaction, request), true));
};

const sendMail: Operation = async (scope, input) => {
  const { host, tenant, trail } = scope;
  requireWritable(scope, 'send mail');
  const { mail } = parseFields(SHAPES.mail, input);
  enforce(MAILS, trail.mails.length + 1, 'Enqueue a job for each batch.');
  if (tenant.tier.limits.mailsPerHour !== null) {
    enforceQuota(tenant.tier, 'mailsPerHour', await countMail(host.registry, tenant.id));
  }
  trail.mails.push(mail);
  return 'null';
};

const getSecret: Operation = async ({ host, tenant, trail }, input) => {
  const { name } = parseFields(SHAPES.secret, input);
  const value = await readSecret(host, tenant.id, name);
  if (value) trail.secrets.add(value);
  return JSON.stringify(value ?? null);
};

const getCached: Operation = async ({ host, tenant }, input) => {
  return (await readEntry(host.registry, tenant.id, parseFields(SHAPES.keyed, input).key)) ?? 'null';
};

const setCached: Operation = async ({ host, tenant, trail }, input) => {
  const { key: name, options } = parseFields(SHAPES.set, input);
  const value = stringifyJson(memberOf(input, 'value'));
  enforce(CACHE_VALUE, Buffer.byteLength(value));
  trail.hasEffects = true;
  await writeEntry(host.registry, tenant.id, name, value, ttlOf(options));
  return 'null';
};

const incrementCached: Operation = async ({ host, tenant, trail }, input) => {
  const { key: name, options } = parseFields(SHAPES.increment, input);
  trail.hasEffects = true;
  const ttlMs = ttlOf(options);
  const count = await incrementEntry(host.registry, tenant.id, name, options.by, ttlMs);
  if (count === undefined) throw misuse('The cache holds something other than a whole number under this key.');
  return count;
};

const deleteCached: Operation = async ({ host, tenant, trail }, input) => {
  trail.hasEffects = true;
  return String(await deleteEntry(host.registry, tenant.id, parseFields(SHAPES.keyed, input).key));
};

function changingCache(operation: Operation): Operation {
  return async (scope, input) => {
    requireMayChange(scope, 'change the cache');
    return operation(scope, input);
  };
}

function ttlOf(options: { readonly ttl: number | string }): number {
  const ttlMs = readDuration('ttl', options.ttl);
  enforce(CACHE_TTL, ttlMs);
  return ttlMs;
}

/** All that code can ask of the host. */
export const OPERATIONS = new Map<string, Operation>([
  ['db', asCaller],
  ['serviceDb', asService],
  ['fetch', fetchUrl],
  ['enqueue', enqueueJob],
  ['mail.send', sendMail],
  ['secrets.get', getSecret],
  ['cache.get', getCached],
  ['cache.set', changingCache(setCached)],
  ['cache.increment', changingCache(incrementCached)],
  ['cache.delete', changingCache(deleteCached)],
]);
