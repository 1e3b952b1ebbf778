import { runCli, shared } from '../../support/index.ts';

export const asOperator = { TERRACE_URL: shared.controlUrl, TERRACE_TOKEN: shared.operatorToken };

/** A `terrace` with these settings. Arguments are split at spaces, except those after the first. */
export function terraceWith(env, cwd?) {
  const run = (line, { args = [], input = '' } = {}) => runCli([...line.split(' '), ...args], { env, cwd, input });
  const json = async (line, options?) => {
    const { code, stdout } = await run(`${line} --json`, options);
    expect({ code, stdout }).toMatchObject({ code: 0 });
    return JSON.parse(stdout);
  };
  return Object.assign(run, { json });
}

export function printing(text) {
  return { code: 0, stdout: expect.stringMatching(text) };
}

export function failing(text, code = 1) {
  return { code, stdout: '', stderr: expect.stringMatching(text) };
}
