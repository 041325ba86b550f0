import { leaveThingsOpen } from './untidy.mjs';

leaveThingsOpen('lavapipe');
