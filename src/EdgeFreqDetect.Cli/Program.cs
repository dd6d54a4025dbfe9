using System.Text;
using EdgeFreqDetect.Cli;

// Console.Out flushes every write, which would cost a replay more than the detector does.
var output = new StreamWriter(
    args is ["run", ..] ? OpenOutputThatSeesItsReaderGo() : Console.OpenStandardOutput(),
    new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
    bufferSize: 1 << 16
);
return App.Run(
    args,
    new Terminal(output, Console.Error, IsInteractive: !Console.IsErrorRedirected),
    TimeProvider.System
);

// The console's own stream hides a broken pipe, so "edgefreq run | head" would never end.
static Stream OpenOutputThatSeesItsReaderGo()
{
    if (!OperatingSystem.IsLinux() || !Console.IsOutputRedirected)
    {
        return Console.OpenStandardOutput();
    }

    // A file keeps the console's stream, which shares its place in the file with standard error.
    var direct = new FileStream(
        new Microsoft.Win32.SafeHandles.SafeFileHandle(1, ownsHandle: false),
        FileAccess.Write,
        bufferSize: 0
    );
    return direct.CanSeek ? Console.OpenStandardOutput() : direct;
}
