using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Domain.Extensions;
using ArchUnitNET.Fluent;
using ArchUnitNET.Loader;
using static ArchUnitNET.Fluent.ArchRuleDefinition;
using Assembly = System.Reflection.Assembly;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>The rules of docs/development.md, checked on the compiled program.</summary>
public class StructureTests
{
    // The arrows of its diagram. A project may also use whatever those below it may.
    private static readonly Dictionary<string, string[]> Below = new()
    {
        ["Core"] = [],
        ["Signals"] = ["Core"],
        ["Devices"] = ["Signals"],
        ["Results"] = ["Signals"],
        ["Settings"] = ["Devices", "Results"],
        ["Pages"] = ["Results"],
        ["Replay"] = ["Pages", "Settings"],
        ["Node"] = ["Settings"],
        ["Protocols"] = ["Node", "Replay"],
        ["Bench"] = ["Node", "Replay"],
        ["Hub"] = ["Protocols"],
        ["Cli"] = ["Bench", "Hub"],
    };

    private static readonly Architecture Program = new ArchLoader()
        .LoadAssemblies([.. Below.Keys.Select(AssemblyOf)])
        .Build();

    public static TheoryData<string> Projects => [.. Below.Keys];

    [Theory, MemberData(nameof(Projects))]
    public void References_point_one_way(string project)
    {
        string forbidden = string.Join('|', Below.Keys.Except(AllowedTo(project)));

        AssertHolds(
            Types()
                .That()
                .ResideInAssembly(AssemblyOf(project))
                .Should()
                .NotDependOnAny(Types().That().ResideInNamespaceMatching($@"^EdgeFreqDetect\.({forbidden})(\.|$)"))
        );
    }

    // Released types keep their namespace wherever they are filed, so a type's folder is that of its file.
    [Theory, MemberData(nameof(Projects))]
    public void No_folders_of_a_project_depend_on_each_other_in_a_circle(string project)
    {
        string root = Path.Combine(Prerequisite.RepositoryRoot, "src", $"EdgeFreqDetect.{project}");
        ILookup<string, string> folders = Directory
            .EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            .ToLookup(Path.GetFileNameWithoutExtension, Path.GetDirectoryName);
        string FolderOf(IType type) => folders[type.FullName.Split('+', '`')[0].Split('.')[^1]].FirstOrDefault();
        IType[] types =
        [
            .. Types()
                .That()
                .ResideInAssembly(AssemblyOf(project))
                .GetObjects(Program)
                .Where(type => FolderOf(type) is not null),
        ];

        HashSet<(string From, string To)> uses =
        [
            .. from user in types
            from used in user.GetTypeDependencies().Intersect(types)
            where FolderOf(user) != FolderOf(used)
            select (FolderOf(user), FolderOf(used)),
        ];

        // A folder that uses no other is in no circle. Taking those away, again and again, leaves only circles.
        while (uses.RemoveWhere(use => !uses.Any(other => other.From == use.To)) > 0) { }

        Assert.NotEmpty(types);
        Assert.True(uses.Count == 0, string.Join('\n', uses));
    }

    // Three of them only name it as the default of the property that it is injected through.
    [Fact]
    public void Only_a_few_types_reach_for_the_real_time()
    {
        const string RealTime =
            @"System\.(DateTime(Offset)?::get_(Utc)?Now|TimeProvider::get_System|Diagnostics\.Stopwatch::|Environment::get_TickCount)";

        IEnumerable<string> readers = Program
            .Types.Where(type => type.GetCalledMethods().Any(method => Regex.IsMatch(method.FullName, RealTime)))
            .Select(type => type.Name);

        Assert.Equal(["Broker", "NodeSettings", "SimulatedBoard", "SystemClock"], readers.Order());
    }

    [Theory, MemberData(nameof(Projects))]
    public void No_project_shows_its_internals_to_another(string project) =>
        Assert.Empty(
            AssemblyOf(project)
                .GetCustomAttributes<InternalsVisibleToAttribute>()
                .Select(friend => friend.AssemblyName)
                .Intersect(Below.Keys.Select(other => AssemblyOf(other).GetName().Name))
        );

    private static Assembly AssemblyOf(string project) =>
        Assembly.Load(project == "Cli" ? "edgefreq" : $"EdgeFreqDetect.{project}");

    private static IEnumerable<string> AllowedTo(string project) => [project, .. Below[project].SelectMany(AllowedTo)];

    private static void AssertHolds<TRule>(TRule rule)
        where TRule : IArchRule =>
        Assert.Empty(rule.Evaluate(Program).Where(result => !result.Passed).Select(result => result.Description));
}
