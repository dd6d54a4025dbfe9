using System.Runtime.CompilerServices;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>Raw frames are sent only on a veth pair, from sv0 to sv1, in a namespace with no other link.</summary>
internal static class NetworkNamespace
{
    private const string Inside = "EDGEFREQ_TEST_IN_NAMESPACE";

    /// <summary>
    /// Outside, it runs the calling test again in a namespace, checks that it passed, and is false. Inside, it makes the
    /// links and is true.
    /// </summary>
    public static bool Enter(Type tests, [CallerMemberName] string test = "")
    {
        if (Environment.GetEnvironmentVariable(Inside) is not null)
        {
            Assert.DoesNotContain("2: ", Tool.Run("ip", "-oneline", "link", "show", "up"));
            Tool.Run("ip", "link", "add", "name", "sv0", "type", "veth", "peer", "name", "sv1");
            Array.ForEach(["lo", "sv0", "sv1"], name => Tool.Run("ip", "link", "set", name, "up"));
            return true;
        }

        string[] unshare = ["--map-root-user", "--net"];
        Array.ForEach(["ip", "tcpreplay"], name => Tool.Find(name));
        Prerequisite.Require(
            Tool.Try("unshare", [.. unshare, "true"]).ExitCode == 0,
            "leave to make a network namespace"
        );
        string[] again =
        [
            "env",
            $"{Inside}=1",
            "dotnet",
            tests.Assembly.Location,
            "-method",
            $"{tests.FullName}.{test}",
        ];
        Assert.Matches("Total: 1, Errors: 0, Failed: 0, Skipped: 0", Tool.Run("unshare", [.. unshare, .. again]));
        return false;
    }
}
