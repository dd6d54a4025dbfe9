using System.Collections.Concurrent;
using System.Diagnostics;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary><c>edgefreq</c> as a process of its own, to send signals to.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _lines = [];

    public Child(string[] args, bool readsOutput = true, params (string Name, string Value)[] environment)
    {
        SlowAttribute.AssertOnThisTest();
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs POSIX signals.");
        var start = new ProcessStartInfo("dotnet", [typeof(App).Assembly.Location, .. args])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        _process = Process.Start(start);
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.ErrorDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.BeginErrorReadLine();
        if (readsOutput)
        {
            _process.BeginOutputReadLine();
        }
    }

    public string Text => string.Join('\n', _lines);

    public Stream Input => _process.StandardInput.BaseStream;

    public int Id => _process.Id;

    public void WaitFor(string text) => Eventually.True(() => Text.Contains(text), text);

    /// <summary>Sends a signal, if any, and returns the exit code.</summary>
    public int End(string signal = null)
    {
        Tool.Signal(_process.Id, signal);
        Eventually.True(() => _process.HasExited, "the process to exit");
        _process.WaitForExit();
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.Dispose();
    }
}
