import { existsSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { readPrivateFile, writePrivateFile } from '../private-file.ts';
import { Refusal } from '../terminal/failure.ts';
import { invocation } from '../terminal/invocation.ts';
import { ControlPlane } from './control-plane.ts';

export interface Tokens {
  readonly token: string;
  readonly refreshToken: string;
}

export interface Login extends Tokens {
  readonly url: string;
}

function loginFile(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'terrace', 'login.json');
}

export function hasSavedLogin(): boolean {
  return existsSync(loginFile());
}

export function savedLogin(): Login | undefined {
  return readPrivateFile(loginFile(), ['url', 'token', 'refreshToken']);
}

export function saveLogin(url: string, { token, refreshToken }: Tokens): void {
  writePrivateFile(loginFile(), { url, token, refreshToken });
}

export function forgetLogin(): void {
  rmSync(loginFile(), { force: true });
}

export function connectAs({ url, token }: Login): ControlPlane {
  return new ControlPlane(url, token, () => renew(url));
}

async function renew(url: string): Promise<string> {
  const terrace = invocation();
  const ended = `Your login to ${url} has ended. Run \`${terrace} login\` again, or \`${terrace} logout\`.`;
  // Read again, because another command may have used up the refresh token since this one started.
  const login = savedLogin();
  if (login?.url !== url) throw new Error(ended);
  try {
    const { body } = await new ControlPlane(url).call<Tokens>('POST', '/refresh', {
      body: { refreshToken: login.refreshToken },
    });
    saveLogin(url, body);
    return body.token;
  } catch (error) {
    if (!(error instanceof Refusal) || error.problem.status !== 401) throw error;
    throw new Refusal({ ...error.problem, detail: ended });
  }
}
