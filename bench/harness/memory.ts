import { readFileSync } from 'node:fs';

/** A figure from Linux's `/proc/PID/status`, in megabytes. It is 0 for a process that has just ended. */
export function megabytes(pid: number, figure: 'VmHWM' | 'RssAnon'): number {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    return (Number(new RegExp(`^${figure}:\\s*(\\d+)`, 'm').exec(status)?.[1] ?? 0) * 1024) / 1e6;
  } catch (error) {
    if (process.platform !== 'linux') throw new Error('Measuring memory needs Linux.', { cause: error });
    return 0;
  }
}
