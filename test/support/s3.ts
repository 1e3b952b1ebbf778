import { createRequire } from 'node:module';
import { Child } from './child.ts';
import { temporaryFolder } from './folder.ts';

const LISTENING = /listening on (127\.0\.0\.1:\d+)\n/;
// The package is published without its executable.
const RUN = 'require(process.argv[1]).parse(process.argv.slice(2), { from: "user" })';

/** Starts a loopback S3 server that checks signatures, and gives the variables that lead to it. */
export async function startS3(): Promise<Record<string, string>> {
  const cli = createRequire(import.meta.url).resolve('@20minutes/s3rver/lib/cli.js');
  const flags = ['--address', '127.0.0.1', '--port', '0', '--directory', temporaryFolder(), '--silent'];
  const server = new Child(process.execPath, ['--eval', RUN, cli, ...flags, '--configure-bucket', 'terrace']);
  await server.printed(LISTENING);
  return {
    TERRACE_S3_ENDPOINT: `http://${LISTENING.exec(server.output)?.[1]}`,
    TERRACE_S3_BUCKET: 'terrace',
    TERRACE_S3_ACCESS_KEY_ID: 'S3RVER',
    TERRACE_S3_SECRET_ACCESS_KEY: 'S3RVER',
  };
}
