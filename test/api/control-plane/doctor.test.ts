import { operator, shared } from '../../support/index.ts';

test('the operator gets the findings of the doctor, without any secret', async () => {
  const { status, body } = await operator.get('/doctor');
  expect(status).toBe(200);
  expect(body.findings).toEqual(
    expect.arrayContaining([
      { check: 'registry', status: 'ok', detail: expect.any(String) },
      { check: 'urls', status: 'warning', detail: expect.stringContaining('unencrypted'), advice: expect.any(String) },
    ]),
  );
  expect(JSON.stringify(body)).not.toContain(shared.operatorToken);
});
