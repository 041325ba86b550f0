import { leaveThingsOpen } from './untidy.mjs';

leaveThingsOpen('swiftshader');
