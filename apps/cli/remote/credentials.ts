import { rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { findLocalServer } from '../data-folder.ts';
import { readPrivateFile, writePrivateFile } from '../private-file.ts';
import { invocation } from '../terminal/invocation.ts';
import { ControlPlane } from './control-plane.ts';

export interface Credentials {
  readonly url: string;
  readonly token: string;
}

const DEFAULT_URL = 'http://127.0.0.1:4000';

function loginFile(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'terrace', 'login.json');
}

export function savedLogin(): Credentials | undefined {
  return readPrivateFile(loginFile(), ['url', 'token']);
}

export function saveLogin(login: Credentials): void {
  writePrivateFile(loginFile(), login);
}

export function forgetLogin(): void {
  rmSync(loginFile(), { force: true });
}

function localServer(): Credentials | undefined {
  return findLocalServer(process.env.TERRACE_DATA_DIR || '.terrace');
}

/** Which control plane: the one asked for, or else the one logged in to, or else the local `terrace up`. */
export function controlUrl(asked = process.env.TERRACE_URL): string {
  if (!asked) return savedLogin()?.url ?? localServer()?.url ?? DEFAULT_URL;
  const url = URL.parse(asked);
  if (!url || !/^https?:$/.test(url.protocol)) throw new Error(`"${asked}" is not a URL such as ${DEFAULT_URL}.`);
  return url.origin + url.pathname.replace(/(\/v1)?\/*$/, '');
}

/** A stored token is sent only to the URL that it was stored for. */
export function connect(): ControlPlane {
  const url = controlUrl();
  const tokenOf = (stored: Credentials | undefined): string | undefined =>
    stored?.url === url ? stored.token : undefined;
  const token = process.env.TERRACE_TOKEN?.trim() || (tokenOf(savedLogin()) ?? tokenOf(localServer()));
  if (token) return new ControlPlane(url, token);

  const terrace = invocation();
  throw new Error(
    process.env.TERRACE_URL
      ? `You are not logged in to ${url}. Run \`${terrace} login\`, or set TERRACE_TOKEN.`
      : `No Terrace is running from this folder. Start one with \`${terrace} up\`, or reach another with \`${terrace} login --url URL\`.`,
  );
}
