import { spawnSync } from 'node:child_process';
import { readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/**
 * Notes in a file that a process is working in the file's folder. An id alone would not do: ids are reused, above all
 * in containers, and a copy of the folder is not in use just because the original is.
 */
export function recordProcess(file: string, pid: number): void {
  writeFileSync(`${file}.new`, `${pid}\n${fingerprint(file, pid)}`, { mode: 0o600 });
  renameSync(`${file}.new`, file);
}

export function recordedProcess(file: string): { pid: number; running: boolean } | undefined {
  const [id, recorded] = readIfPresent(file)?.split('\n') ?? [];
  const pid = Number(id);
  if (!Number.isInteger(pid) || pid <= 0) return undefined;
  const current = fingerprint(file, pid);
  return { pid, running: current !== '' && current === recorded };
}

/** Empty when no such process is running. */
function fingerprint(file: string, pid: number): string {
  const started = startTime(pid);
  return started ? `${statSync(dirname(file)).ino} ${started}` : '';
}

function startTime(pid: number): string | undefined {
  if (process.platform !== 'linux') {
    const env = { PATH: process.env.PATH, TZ: 'UTC' };
    return spawnSync('ps', ['-o', 'lstart=', '-p', String(pid)], { encoding: 'utf8', env }).stdout.trim();
  }
  // See proc_pid_stat(5): the fields after the command's name begin with the state, and the twentieth is the start.
  const stat = readIfPresent(`/proc/${pid}/stat`);
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  if (!fields || fields[0] === 'Z') return undefined;
  return `${readIfPresent('/proc/sys/kernel/random/boot_id')?.trim()} ${fields[19]}`;
}

function readIfPresent(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ESRCH') return undefined;
    throw error;
  }
}
