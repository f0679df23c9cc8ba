// Runs ClickHouse in the folder that its argument names. Each line of standard input is a query, as JSON. Each line of
// output answers one, with the time that it took in the engine, so that the pipe costs ClickHouse nothing.
import { createInterface } from "node:readline";
import { Session } from "chdb";

const session = new Session(process.argv[2]);
for await (const line of createInterface({ input: process.stdin })) {
  /** @type {{sql: string, format: string}} */
  const { sql, format } = JSON.parse(line);
  const start = process.hrtime.bigint();
  const text = session.query(sql, format);
  const nanoseconds = Number(process.hrtime.bigint() - start);
  console.log(JSON.stringify({ text, nanoseconds }));
}
