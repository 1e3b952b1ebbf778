import { deploy } from '#migrate';
import { ANONYMOUS, perform, planCreate } from '#query';
import { modelNamed } from '#schema';
import { ANY_RISK, item, scratchTenant } from '../migrate/tenant.fixture.ts';

const OPEN = '@@allow("all", true)';
const BEFORE = item(`code String\n size String\n rank Int\n note String?\n tags String[]\n ${OPEN}`);
const AFTER = item(
  `code String @unique\n size Int\n rank Int\n note String\n tags String?\n @@check(rank > 0)\n ${OPEN}`,
);

test('while a deploy expands, writes that its constraints forbid are refused in plain words, and others land', async () => {
  const tenant = await scratchTenant(BEFORE, { smallTableRows: -1 });
  const schema = tenant.compile(BEFORE);
  const writer = { schema, principal: ANONYMOUS, requestId: null, address: null };
  const create = (values) => {
    const body = { code: 'b', size: '1', rank: 1, note: '', ...values };
    return perform(tenant, writer, planCreate(writer, modelNamed(schema, 'Item'), body)).then(
      () => 'created',
      ({ code, message }) => `${code}: ${message}`,
    );
  };

  const answers: string[] = [];
  await tenant.withTarget((target) => {
    let indexed = false;
    const query = (statement) => {
      indexed ||= statement.text.startsWith('CREATE UNIQUE');
      return target.database.query(statement);
    };
    const transaction = async (work) => {
      const [{ ready }] = await tenant.sql(`SELECT count(*) > 0 AS ready FROM pg_constraint
        WHERE conrelid = '"Item"'::regclass AND pg_get_constraintdef(oid) LIKE '%rank >%'`);
      const tries = [
        { code: 'a' },
        { code: 'a' },
        { size: 'large' },
        { rank: 0 },
        { note: null },
        { tags: ['x', 'y'] },
      ];
      for (const values of indexed && ready && answers.length === 0 ? tries : []) answers.push(await create(values));
      return target.database.transaction(work);
    };
    return deploy({ ...target, database: { query, transaction } }, tenant.compile(AFTER), { allow: ANY_RISK });
  });

  const refused = (code) => `${code}: The schema that is being deployed does not allow this write.`;
  expect(answers).toEqual(['created', refused('conflict'), ...Array(4).fill(refused('validation_failed'))]);
  expect(await tenant.values('Item', 'size')).toEqual([1]);
});
