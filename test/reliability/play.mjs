// node --expose-gc play.mjs FILE SCENARIO DRIVER
import { writeSync } from 'node:fs';

const [file, name, driver] = process.argv.slice(2);
const scenarios = (await import(`./scenarios/${file}`)).default;
// A scenario that is about leaving returns how it leaves.
const leave = await scenarios[name](driver);
writeSync(1, 'played\n');
leave?.();
