import { mkdtemp, readFile, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { folderTransport, openMail, sealMail } from '#mail';
import { Vault } from '#secrets';

const mail = { to: 'user@example.com', subject: 'Héllo\r\nBcc: other@example.com', text: `#token=${'t'.repeat(200)}` };

test("a job's payload shows nothing of its mail, and opens only for its realm", () => {
  const vault = new Vault('a'.repeat(32));
  const payload = sealMail(vault, 'realm', mail);
  expect(JSON.stringify(payload)).not.toMatch(/token|example/);
  expect(openMail(vault, payload)).toEqual(mail);
  expect(() => openMail(vault, { ...payload, realmId: 'other' })).toThrow(/does not open/);
});

test('a mail file is private, keeps links whole, and gains no header from its subject', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'terrace-mail-'));
  try {
    const file = await folderTransport(join(folder, 'mail'), 'terrace@localhost')(mail);
    expect(await readFile(file, 'utf8')).toContain(`\nSubject: Héllo Bcc: other@example.com\n\n${mail.text}\n`);
    expect((await stat(file)).mode & 0o777).toBe(0o600);
  } finally {
    await rm(folder, { recursive: true });
  }
});
