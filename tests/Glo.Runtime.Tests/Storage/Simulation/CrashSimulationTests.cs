using System.Diagnostics;

namespace Glo.Tests.Simulation;

internal sealed class CrashSimulationTests
{
    /// <summary>The soak sets GLO_CRASH_POINTS.</summary>
    [Test]
    public void EveryCrashKeepsEachAcknowledgedCommitAndNoPartOfAnother()
    {
        int wanted = int.TryParse(Environment.GetEnvironmentVariable("GLO_CRASH_POINTS"), out int set) ? set : 2000;
        int passed = 0;
        for (int seed = 1; passed < wanted; seed++)
        {
            var simulation = new CrashSimulation(seed).Run();
            Assert.That(simulation.Harm, Is.Null);
            passed += simulation.CrashPoints;
        }

        TestContext.Out.WriteLine($"{passed} crash points passed.");
    }

    [Test]
    public void AFullDiskLosesNothingAndNeverEndsAllCommitsOrKeepsADatabaseShut()
    {
        int wanted = int.TryParse(Environment.GetEnvironmentVariable("GLO_CRASH_POINTS"), out int set) ? set : 2000;
        int passed = 0, refused = 0;
        for (int seed = 1; passed < wanted; seed++)
        {
            var simulation = new CrashSimulation(seed, fillsUp: true).Run();
            Assert.That(simulation.Harm, Is.Null);
            (passed, refused) = (passed + simulation.CrashPoints, refused + simulation.RefusedCalls);
        }

        Assert.That(refused, Is.GreaterThan(20));
    }

    [Test]
    public void LeavingOutAnyOneFlushMakesTheSimulationFail()
    {
        SortedSet<string> sites = new(StringComparer.Ordinal);
        for (int seed = 1; seed <= 8; seed++)
        {
            new CrashSimulation(seed, () => sites.Add(FlushSite()) && false).Run();
        }

        Assert.That(sites, Has.Count.EqualTo(8), string.Join(", ", sites));
        foreach (string site in sites)
        {
            string? harm =
                Enumerable.Range(1, 200).Select(seed => new CrashSimulation(seed, () => FlushSite() == site).Run().Harm)
                .FirstOrDefault(harm => harm is not null);
            Assert.That(harm, Is.Not.Null, site);
            TestContext.Out.WriteLine($"Without {site}: {harm.Split('\n')[0]}");
        }
    }

    /// <summary>
    /// The method of the store that is flushing. None has more than one flush. Methods that end with the flush call are
    /// skipped, because their frames vanish once the JIT has optimized them.
    /// </summary>
    private static string FlushSite()
    {
        var method = new StackTrace().GetFrames().Select(frame => frame.GetMethod()!)
            .First(method => method.DeclaringType?.Assembly == typeof(GloDatabase).Assembly
                && method.Name is not ("Flush" or "WriteFirst"));
        return $"{method.DeclaringType!.Name}.{method.Name}";
    }
}
