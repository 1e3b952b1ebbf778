import { readdir, readFile } from 'node:fs/promises';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { TOTP } from 'otpauth';
import { afterFile, createTenant, eventually, shared, succeeded, uniqueName } from '../../support/index.ts';
import type { Client, Response, TestTenant } from '../../support/index.ts';
import { PASSWORD } from '../../support/tenant.ts';

export { PASSWORD };
export const APP = 'https://app.example.com/auth';

export interface Session {
  accessToken: string;
  refreshToken: string;
  user: { id: string; email: string | null; emailVerified: boolean; hasPassword: boolean };
}

export function newEmail() {
  return `${uniqueName()}@example.com`;
}

/** Such as `204`, or `401 invalid_token`. */
export async function outcome(pending: Promise<Response> | Response) {
  const { status, body } = await pending;
  return status < 400 ? `${status}` : `${status} ${(body as { code: string }).code}`;
}

export async function tenantWith(auth: object, schema?: string) {
  const tenant = await createTenant({ schema });
  await succeeded(tenant.admin.patch('/settings', { auth }));
  return tenant;
}

export function register(tenant: TestTenant, email = newEmail()) {
  return succeeded(tenant.anonymous.post<Session>('/auth/register', { email, password: PASSWORD }));
}

export function login(tenant: TestTenant, email: string, password = PASSWORD, code?: string) {
  return tenant.anonymous.post<Session & { challenge: string }>('/auth/login', { email, password, code });
}

export function me(tenant: TestTenant, token: string | undefined) {
  return outcome(tenant.anonymous.as(token).get('/auth/me'));
}

const alreadyRead = new Set<string>();

export async function mailsTo(address: string) {
  const folder = join(shared.dataDir, 'mail');
  const names = (await readdir(folder).catch(() => [])).filter((name) => name.endsWith('.txt')).sort();
  const mails = await Promise.all(names.map((name) => readFile(join(folder, name), 'utf8')));
  return mails.filter((mail) => mail.includes(`\nTo: ${address}\n`));
}

/** Waits for a mail with this subject that no earlier call has returned. */
export function nextMail(address: string, subject: string) {
  return eventually(async () => {
    const text = (await mailsTo(address)).find((mail) => mail.includes(subject) && !alreadyRead.has(mail));
    if (!text) throw new Error(`No mail "${subject}" for ${address}`);
    alreadyRead.add(text);
    return { text, token: /tot_[\w-]+/.exec(text)?.[0] ?? '' };
  });
}

/** Sets up an authenticator app. `nextCode` is of the step after the one that confirmed it. */
export async function enableTotp(client: Client, base = '/auth') {
  const { secret } = await succeeded(client.post<{ secret: string }>(`${base}/totp`, { currentPassword: PASSWORD }));
  const totp = new TOTP({ secret });
  const now = Date.now();
  const usedCode = totp.generate({ timestamp: now });
  const { recoveryCodes } = await succeeded(
    client.post<{ recoveryCodes: string[] }>(`${base}/totp/confirm`, { code: usedCode }),
  );
  return { secret, usedCode, nextCode: totp.generate({ timestamp: now + 30_000 }), recoveryCodes };
}

/** Of the step after the present one, which no earlier sign-in can have used. */
export function freshCode(secret: string) {
  return new TOTP({ secret }).generate({ timestamp: Date.now() + 30_000 });
}

export async function serveOnLoopback(listener?: RequestListener): Promise<{ server: Server; url: string }> {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  afterFile(() => server.close().closeAllConnections());
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}
