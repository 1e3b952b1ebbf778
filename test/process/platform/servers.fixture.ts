import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Child } from '../../support/child.ts';
import { afterFile, findProgram, reservePort, temporaryFolder } from '../../support/index.ts';

const DEBIAN_VERSIONS = '/usr/lib/postgresql';

/** The oldest PostgreSQL on the machine, since the embedded one is the newest. */
export function findSystemPostgres() {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS).filter((name) => Number(name) >= 15) : [];
  const folders = versions.toSorted().map((version) => join(DEBIAN_VERSIONS, version, 'bin'));
  return findProgram('initdb', folders.length > 0 ? folders : undefined);
}

/** Neither PostgreSQL nor PgBouncer runs as root. */
function unprivileged() {
  const cwd = temporaryFolder();
  if (process.getuid?.() !== 0) return { cwd };
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  chownSync(cwd, uid, gid);
  return { cwd, uid, gid };
}

/** Returns the superuser's URL. */
export async function startSystemPostgres(initdb: string) {
  const options = { ...unprivileged(), env: { LC_ALL: 'C' } };
  writeFileSync(join(options.cwd, 'password'), 'super');
  const setUp = ['--username=super', '--pwfile=password', '--auth=scram-sha-256', '--encoding=UTF8', '--no-sync'];
  execFileSync(initdb, ['-D', 'data', ...setUp], options);
  const port = await reservePort();
  const flags = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', '', '-F'];
  const server = new Child(join(dirname(initdb), 'postgres'), flags, options);
  afterFile(() => server.stop('SIGINT'));
  await server.printed(/ready to accept connections/);
  return `postgres://super:super@127.0.0.1:${port}/postgres`;
}

/** Transaction pooling onto one backend for each login. Returns `url` as it is reached through the pooler. */
export async function startPgBouncer(program: string, url: string, superuserUrl: string) {
  const options = unprivileged();
  const { port: serverPort, username, password } = new URL(superuserUrl);
  const port = await reservePort();
  writeFileSync(join(options.cwd, 'users.txt'), `"${username}" "${password}"\n`);
  writeFileSync(
    join(options.cwd, 'pgbouncer.ini'),
    `[databases]
* = host=127.0.0.1 port=${serverPort} auth_user=${username}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
pool_mode = transaction
default_pool_size = 1
server_idle_timeout = 1
`,
  );
  await new Child(program, ['pgbouncer.ini'], options).printed(/process up/);
  return Object.assign(new URL(url), { port }).href;
}

/** Every process that `pid` started, and that those started. */
export function descendantsOf(pid: number) {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,comm='], { encoding: 'utf8' });
  const all = Array.from(table.matchAll(/(\d+) +(\d+) +(.*)/g), ([, id, parent, command]) => ({
    pid: Number(id),
    parent: Number(parent),
    command,
  }));
  const below = (id) => all.filter(({ parent }) => parent === id).flatMap((child) => [child, ...below(child.pid)]);
  return below(pid);
}
