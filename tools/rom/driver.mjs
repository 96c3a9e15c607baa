// A Model B on jsbeeb, driven by machine.py: one JSON request a line in, one answer a line out.
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const [jsbeeb, fitted] = process.argv.slice(2);
const answer = console.log;
console.log = () => {};
const module = (path) => import(pathToFileURL(`${jsbeeb}/${path}`));
(await module("src/utils.js")).setNodeBasePath(jsbeeb);
const { TestMachine } = await module("tests/test-machine.js");

const beeb = new TestMachine("B-DFS1.2", { tube: fitted === "second-processor" });
await beeb.initialise();
await beeb.runUntilInput();
const cpu = beeb.processor;
const ram = cpu.ramRomOs;

const HERTZ = 2_000_000;
const SHIFT_KEY = 16;
const AWAITING_KEY = 0xe581; // an address in OS 1.20's wait for a key
const STACK_MOVED = 0xbe34; // BASIC II gets here whenever its stack has grown

// Running under a hook is slow, so the wait for a key is only sampled.
function awaitingKey() {
    let seen = false;
    const hook = cpu.debugInstruction.add((pc) => void (seen ||= pc === AWAITING_KEY));
    cpu.execute(1000);
    hook.remove();
    return seen;
}

const requests = {
    poke({ address, bytes }) {
        ram.set(Buffer.from(bytes, "hex"), address);
    },
    peek({ address, length }) {
        return Buffer.from(ram.subarray(address, address + length)).toString("hex");
    },
    insert({ disc }) {
        beeb.loadDiscData(new Uint8Array(Buffer.from(disc, "hex")));
    },
    shiftBreak() {
        cpu.reset(false);
        cpu.sysvia.keyDown(SHIFT_KEY);
        cpu.execute(HERTZ / 2);
        cpu.sysvia.keyUp(SHIFT_KEY);
    },
    // Runs until a key is awaited, or until the byte at `flag` is not 0. Times are in seconds.
    run({ limit, flag, watchStackFor }) {
        let stackLow = 0xffff;
        const onInstruction = (pc) => {
            if (pc === STACK_MOVED) stackLow = Math.min(stackLow, ram[4] + 256 * ram[5]);
        };
        const slice = flag ? HERTZ / 1000 : HERTZ / 20;
        let cycles = 0;
        let stopped = false;
        while (!stopped && cycles < limit * HERTZ) {
            const hook = cycles < watchStackFor * HERTZ && cpu.debugInstruction.add(onInstruction);
            cpu.execute(slice - 1000);
            if (hook) hook.remove();
            stopped = awaitingKey() || Boolean(flag && ram[flag]);
            cycles += slice;
        }
        return { stopped, seconds: cycles / HERTZ, stackLow };
    },
};

for await (const line of createInterface({ input: process.stdin })) {
    const request = JSON.parse(line);
    answer(JSON.stringify(requests[request.name](request) ?? null));
}
