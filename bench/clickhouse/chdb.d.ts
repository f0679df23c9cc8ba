// What engine.js uses of chdb, so that it can be checked where that is not installed.
declare module "chdb" {
  export class Session {
    constructor(path: string);
    query(sql: string, format: string): string;
  }
}
