// Reads transfers as JSON, and writes the transactions that ethers signs for them.
const { Interface, Signature, Wallet, concat, dataSlice, id, toUtf8Bytes } = require("ethers");

const token = new Interface([
  "function transfer(address to, uint256 value)",
  "function transferWithAuthorization(address from, address to, uint256 value, uint256 validAfter, uint256 validBefore, bytes32 nonce, uint8 v, bytes32 r, bytes32 s)",
  "function cancelAuthorization(address authorizer, bytes32 nonce, uint8 v, bytes32 r, bytes32 s)",
]);

// authorized signs a function's leading arguments as the EIP-712 struct of the same name.
async function authorized(wallet, t, name, values) {
  const fields = token.getFunction(name).inputs.slice(0, values.length).map(({ name, type }) => ({ name, type }));
  const { v, r, s } = Signature.from(await wallet.signTypedData(
    { name: "USD Coin", version: "2", chainId: t.chainId, verifyingContract: t.token },
    { [name[0].toUpperCase() + name.slice(1)]: fields },
    Object.fromEntries(fields.map((field, i) => [field.name, values[i]])),
  ));
  return token.encodeFunctionData(name, [...values, v, r, s]);
}

function calldata(wallet, t) {
  const tag = concat([toUtf8Bytes("onrp"), dataSlice(id(t.deliveryKey), 0, 28)]);
  if (!t.authorized) {
    return concat([token.encodeFunctionData("transfer", t.cancel ? [wallet.address, 0] : [t.to, t.units]), tag]);
  }
  return t.cancel
    ? authorized(wallet, t, "cancelAuthorization", [wallet.address, tag])
    : authorized(wallet, t, "transferWithAuthorization", [wallet.address, t.to, t.units, 0, t.validBefore, tag]);
}

async function sign(t) {
  const wallet = new Wallet(t.key);
  return wallet.signTransaction({
    type: 2,
    chainId: t.chainId,
    nonce: t.nonce,
    gasLimit: t.gas,
    maxPriorityFeePerGas: t.tip,
    maxFeePerGas: t.cap,
    to: t.token,
    data: await calldata(wallet, t),
  });
}

const transfers = JSON.parse(require("fs").readFileSync(0, "utf8"));
Promise.all(transfers.map(sign)).then((signed) => console.log(JSON.stringify(signed)));
