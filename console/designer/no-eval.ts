// zod tries to generate code as it makes a schema, which the console's security policy forbids and reports.
import { config } from "zod";

config({ jitless: true });
