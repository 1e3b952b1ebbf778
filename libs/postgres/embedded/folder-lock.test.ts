import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lockFolder } from '#postgres';

const root = mkdtempSync(join(tmpdir(), 'terrace-test-'));
afterAll(() => rmSync(root, { recursive: true }));

test('a folder is held for one purpose until it is released', () => {
  const folder = join(root, 'held');
  const lock = lockFolder(folder, 'up');
  expect(() => lockFolder(folder, 'up')).toThrow(`as process ${process.pid}`);
  lockFolder(folder, 'other').release();
  lock.release();
  lockFolder(folder, 'up').release();
  expect(readdirSync(folder)).toEqual([]);
});

test("a dead holder's id, now another process's, does not hold it", () => {
  const folder = join(root, 'reused');
  lockFolder(folder, 'up');
  const claim = join(folder, readdirSync(folder)[0]);
  writeFileSync(claim, readFileSync(claim, 'utf8').replace(/^\d+/, '1'));
  lockFolder(folder, 'up').release();
  expect(readdirSync(folder)).toEqual([]);
});

test('a copy of a held folder is free', () => {
  lockFolder(join(root, 'original'), 'up');
  cpSync(join(root, 'original'), join(root, 'copy'), { recursive: true });
  expect(() => lockFolder(join(root, 'copy'), 'up')).not.toThrow();
});
