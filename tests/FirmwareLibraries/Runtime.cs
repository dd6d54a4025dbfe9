using EdgeFreqDetect.Firmware;

// Console, SpanByte and Thread are in mscorlib. These hide them, so that a test owns the time and the output.
namespace nanoFramework.Runtime.Native
{
    internal static class GC
    {
        public static uint Run(bool compactHeap)
        {
            Wiring.Board.CollectGarbage();
            return 0;
        }
    }
}

namespace System
{
    internal static class Environment
    {
        public static long TickCount64 => Wiring.Board.Milliseconds();
    }

    internal static class Console
    {
        public static void WriteLine(string value) => Wiring.Board.Print(value);
    }

    internal readonly struct SpanByte(byte[] array)
    {
        internal byte[] Bytes => array;
    }
}

namespace System.IO
{
    internal static class File
    {
        public static bool Exists(string path) => Wiring.Board.ReadFile(path) != null;

        public static byte[] ReadAllBytes(string path) => Wiring.Board.ReadFile(path) ?? throw new IOException();

        public static void WriteAllText(string path, string contents)
        {
            if (!Wiring.Board.TryWriteFile(path, contents))
            {
                throw new IOException();
            }
        }
    }
}

namespace System.Text
{
    internal sealed class Encoding
    {
        public static Encoding UTF8 { get; } = new();

        public byte[] GetBytes(string s) => Wiring.Board.Encode(s);

        public string GetString(byte[] bytes, int index, int count)
        {
            byte[] part = new byte[count];
            Array.Copy(bytes, index, part, 0, count);
            return Wiring.Board.Decode(part);
        }
    }
}

namespace System.Threading
{
    internal sealed class Thread(ThreadStart start)
    {
        public static Thread CurrentThread { get; } = new(() => { });

        public ThreadPriority Priority { get; set; }

        public static void Sleep(int millisecondsTimeout) => Wiring.Board.Sleep(millisecondsTimeout);

        public void Start() => Wiring.Board.StartThread(start);
    }

    internal struct CancellationToken;

    internal sealed class CancellationTokenSource
    {
        public CancellationTokenSource(int millisecondsDelay) { }

        public CancellationToken Token => default;
    }
}
