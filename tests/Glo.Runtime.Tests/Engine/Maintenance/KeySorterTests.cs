using Glo.Engine;
using Glo.Model;

namespace Glo.Tests.Maintenance;

internal sealed class KeySorterTests
{
    [Test]
    public void KeysOfAnyLengthComeBackInOrder([Values(0, 1, 3000)] int count, [Values(1, 50_000, int.MaxValue)] int runBytes)
    {
        var random = new Random(count);
        List<byte[]> keys = [.. Enumerable.Range(0, count).Select(i =>
            (byte[])[.. random.GetItems<byte>([1, 2], i % 500 == 7 ? 40_000 : random.Next(30)), 0, .. BitConverter.GetBytes(i)])];
        using var sorter = new KeySorter(runBytes);
        keys.ForEach(key => sorter.Add(key));

        Assert.That(
            sorter.InOrder().Select(Convert.ToHexString),
            Is.EqualTo(keys.Select(Convert.ToHexString).Order(StringComparer.Ordinal)));
    }
}
