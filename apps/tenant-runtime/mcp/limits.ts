import type { Limit } from '#problem';

/** Far more than a language model can read. */
export const TOOL_RESULT: Limit = {
  name: 'toolResult',
  max: 2 ** 20,
  unit: 'characters in the result of a tool that reads',
};

/** The models whose tools are listed in one page. */
export const MODELS_PER_PAGE = 100;
