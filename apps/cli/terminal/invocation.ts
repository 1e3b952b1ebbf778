/** How this user runs the CLI, for the commands that we suggest. In a clone, `terrace` is not on the PATH. */
export function invocation(): string {
  return process.env.npm_command || process.argv[1]?.endsWith('.js') ? 'npx terrace' : 'terrace';
}
