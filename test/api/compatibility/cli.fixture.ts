import type { Argument, Command, Option } from 'commander';

/** Each command that can be run, by its words. An alias is a command like any other. */
export type Commands = Record<string, ReturnType<typeof describeCommand>>;

export function commandsOf(command: Command, words: string[] = [command.name()]): Commands {
  const below = command.commands.flatMap((child) =>
    [child.name(), ...child.aliases()].map((name) => commandsOf(child, [...words, name])),
  );
  return JSON.parse(JSON.stringify(Object.assign({ [words.join(' ')]: describeCommand(command) }, ...below)));
}

function describeCommand({ registeredArguments, options }: Command) {
  return {
    arguments: registeredArguments.map((argument) => describeInput(argument, argument.required)),
    flags: Object.fromEntries(
      options.flatMap((option) => {
        const value = option.required ? 'required' : option.optional ? 'optional' : 'none';
        const described = { value, ...describeInput(option, option.mandatory) };
        return [option.long, option.short].filter((flag) => flag !== undefined).map((flag) => [flag, described]);
      }),
    ),
  };
}

function describeInput({ variadic, argChoices, defaultValue }: Argument | Option, required: boolean) {
  return { required: required || undefined, many: variadic || undefined, choices: argChoices, default: defaultValue };
}

export function cliBreaks(before: Commands, after: Commands): string[] {
  return Object.entries(before).flatMap(([name, was]) => {
    const is = after[name];
    if (!is) return `${name} is removed`;
    const [olds, news] = [was, is].map((command) => ({
      ...Object.fromEntries(command.arguments.map((argument, place) => [`argument ${place + 1}`, argument])),
      ...command.flags,
    }));
    return Object.keys({ ...olds, ...news }).flatMap((input) =>
      inputBreaks(olds![input], news![input]).map((fault) => `${name}: ${input} ${fault}`),
    );
  });
}

function inputBreaks(before, after): string[] {
  if (!after) return ['is removed'];
  const demanded = after.required && !before?.required ? ['is now required'] : [];
  if (!before) return demanded;
  const lost = after.choices && (before.choices ?? ['any value']).filter((choice) => !after.choices.includes(choice));
  return [
    ...demanded,
    // An optional value would swallow the word after a flag that had none.
    ...(before.value !== after.value && !(before.value === 'required' && after.value === 'optional')
      ? ['takes its value differently']
      : []),
    ...(before.many && !after.many ? ['no longer takes several values'] : []),
    ...(lost ?? []).map((choice) => `no longer takes ${choice}`),
    ...('default' in before && JSON.stringify(before.default) !== JSON.stringify(after.default)
      ? ['has another default']
      : []),
  ];
}
