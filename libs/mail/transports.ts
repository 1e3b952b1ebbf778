import { randomUUID } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Transporter } from 'nodemailer';
import type { Mail } from './mail.ts';

/** Delivers one mail, and says for the log where it went. */
export type MailTransport = (mail: Mail) => Promise<string>;

const SMTP_TIMEOUT_MS = 30_000;

async function openSmtp(url: string): Promise<Transporter<{ messageId: string }>> {
  const { createTransport } = await import('nodemailer');
  return createTransport({
    url,
    connectionTimeout: SMTP_TIMEOUT_MS,
    greetingTimeout: SMTP_TIMEOUT_MS,
    socketTimeout: SMTP_TIMEOUT_MS,
    disableFileAccess: true,
    disableUrlAccess: true,
  });
}

/** Connects and signs in, and sends nothing. */
export async function verifySmtp(url: string): Promise<void> {
  await (await openSmtp(url)).verify();
}

export function smtpTransport(url: string, from: string): MailTransport {
  let opening: ReturnType<typeof openSmtp> | undefined;
  return async ({ to, subject, text }) => {
    const transport = await (opening ??= openSmtp(url));
    // A string would be parsed as a list of recipients.
    const sent = await transport.sendMail({ from, to: { name: '', address: to }, subject, text });
    return sent.messageId;
  };
}

/** For development. The files are not MIME-encoded, so a link can be copied as it stands. */
export function folderTransport(folder: string, from: string): MailTransport {
  return async ({ to, subject, text }) => {
    const date = new Date().toISOString();
    const file = join(folder, `${date.replaceAll(':', '-')}-${randomUUID().slice(0, 8)}.txt`);
    const headers = [`From: ${from}`, `To: ${to}`, `Date: ${date}`, `Subject: ${subject}`];
    const head = headers.map((header) => header.replace(/\p{Cc}+/gu, ' ')).join('\n');
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await writeFile(`${file}.part`, `${head}\n\n${text}\n`, { mode: 0o600 });
    await rename(`${file}.part`, file);
    return file;
  };
}
