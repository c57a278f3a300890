// Reads payouts as JSON, and writes the transactions that ethers signs for them.
const { Interface, Wallet, concat, dataSlice, id, toUtf8Bytes } = require("ethers");

const token = new Interface(["function transfer(address to, uint256 value)"]);

function sign(p) {
  const wallet = new Wallet(p.key);
  const tag = concat([toUtf8Bytes("onrp"), dataSlice(id(p.deliveryKey), 0, 28)]);
  return wallet.signTransaction({
    type: 2,
    chainId: p.chainId,
    nonce: p.nonce,
    gasLimit: p.gas,
    maxPriorityFeePerGas: p.tip,
    maxFeePerGas: p.cap,
    to: p.cancel ? wallet.address : p.token,
    data: p.cancel ? tag : concat([token.encodeFunctionData("transfer", [p.to, p.units]), tag]),
  });
}

const payouts = JSON.parse(require("fs").readFileSync(0, "utf8"));
Promise.all(payouts.map(sign)).then((signed) => console.log(JSON.stringify(signed)));
