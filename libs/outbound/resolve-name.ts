import { lookup, Resolver } from 'node:dns/promises';
import { readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { FairQueue } from '#fair-queue';
import { LOCAL_LOOKUPS, LOCAL_LOOKUPS_WAITING } from './limits.ts';

// The system's resolver runs on libuv's threads, two at a time, and cannot be stopped. A tenant with a silent name
// server could so keep the process from finding its own database. DNS is asked directly, which takes no thread.

const HOSTS_FILE = '/etc/hosts';
const HOSTS_MS = 5000;
/** These are answers: the name does not exist, or has no address of that family. */
const ABSENT = new Set(['ENOTFOUND', 'ENODATA']);

export interface NameSources {
  /** By default the machine's. */
  readonly servers?: readonly string[];
  readonly hostsFile?: string;
  /** Is asked for the names that DNS does not know. */
  readonly fallback?: (hostname: string) => Promise<readonly string[]>;
}

export function nameResolver(sources: NameSources = {}): (hostname: string) => Promise<readonly string[]> {
  const { servers, hostsFile = HOSTS_FILE, fallback } = sources;
  const dns = new Resolver({ timeout: 2000, tries: 2 });
  if (servers) dns.setServers(servers);
  let hosts: { readAt: number; lines: Promise<string[][]> } | undefined;

  return async (hostname) => {
    const name = hostname.replace(/\.$/, '');
    const now = performance.now();
    if (!hosts || now - hosts.readAt > HOSTS_MS) hosts = { readAt: now, lines: readHosts(hostsFile) };
    const listed = (await hosts.lines).flatMap(([address = '', ...names]) => (names.includes(name) ? address : []));
    if (listed.length > 0) return listed;
    if (/(^|\.)localhost$/.test(name)) return ['127.0.0.1', '::1'];
    if (fallback && !hostname.includes('.')) return fallback(hostname);

    const answers = await Promise.allSettled([dns.resolve4(name), dns.resolve6(name)]);
    const found = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
    const errors = answers.flatMap((answer) => (answer.status === 'rejected' ? [answer.reason as Error] : []));
    const failure = errors.find((error: NodeJS.ErrnoException) => !ABSENT.has(error.code ?? ''));
    if (found.length > 0) return found;
    if (failure) throw failure;
    return fallback ? fallback(hostname) : [];
  };
}

const systemLookups = new FairQueue(LOCAL_LOOKUPS, LOCAL_LOOKUPS_WAITING);

/** Finds what only the system knows, such as a service under a search domain, and always leaves a thread free. */
export function askSystem(hostname: string): Promise<readonly string[]> {
  return systemLookups.run(hostname, async () => (await lookup(hostname, { all: true })).map(({ address }) => address));
}

async function readHosts(file: string): Promise<string[][]> {
  const text = await readFile(file, 'utf8').catch(() => '');
  const lines = text.toLowerCase().replaceAll(/#.*/g, '').split('\n');
  return lines.map((line) => line.trim().split(/\s+/)).filter(([address = '']) => isIP(address) !== 0);
}
