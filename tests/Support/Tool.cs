using System.Diagnostics;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>Another project's program, such as tshark, as a witness.</summary>
internal static class Tool
{
    public static string Find(string name)
    {
        SlowAttribute.AssertOnThisTest();
        string path = $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin:/sbin"
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Prerequisite.Require(path is not null, name);
        return path;
    }

    public static (int ExitCode, string Output, string Error) Try(string name, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(Find(name), arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        );
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, error.Result);
    }

    public static string Run(string name, params string[] arguments)
    {
        (int exitCode, string output, string error) = Try(name, arguments);
        Assert.True(exitCode == 0, $"{name}: {output}{error}");
        return output;
    }

    public static void Signal(int processId, string signal)
    {
        if (signal is not null)
        {
            Process.Start("sh", ["-c", $"kill -{signal} {processId}"]).WaitForExit();
        }
    }

    /// <summary>The given fields of each frame that passes the filter.</summary>
    public static string[][] Tshark(string file, string filter, params string[] fields) =>
        [
            .. Run(
                    "tshark",
                    [
                        "-r",
                        file,
                        "-o",
                        "sv.decode_data_as_phsmeas:TRUE",
                        "-Y",
                        filter,
                        "-T",
                        "fields",
                        .. fields.SelectMany(field => (string[])["-e", field]),
                    ]
                )
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split('\t')),
        ];
}
